import type { Slot } from "../content-store.js";
import { Queue } from "../queue.js";
import { definePolicy, type EvictionPolicy, type Policy, type StoreEntry } from "./policy.js";

/** It links the store's own entries. lru-cache would index them a second time, which slows a large store. */
class EvictionQueue extends Queue<Slot> implements EvictionPolicy {
  constructor(private readonly byRecency: boolean) {
    super();
  }

  added(entry: Slot): void {
    this.add(entry);
  }

  used(entry: Slot): void {
    if (this.byRecency) this.renew(entry);
  }

  removed(entry: Slot): void {
    this.remove(entry);
  }

  victim(): StoreEntry {
    return this.oldest as Slot;
  }
}

export const lru: Policy = definePolicy({
  name: "lru",
  description: "Evicts the least recently used copy.",
  create: () => new EvictionQueue(true),
});

export const fifo: Policy = definePolicy({
  name: "fifo",
  description: "Evicts the copy that was stored first.",
  create: () => new EvictionQueue(false),
});
