import { BoundedMap } from "../bounded-map.js";
import { definePolicy, type EvictionPolicy, type Policy, type StoreEntry } from "./policy.js";

/** Entries in the order of their arrival. */
class Queue implements EvictionPolicy {
  protected readonly order: BoundedMap<string, StoreEntry>;

  constructor(capacity: number) {
    this.order = new BoundedMap(capacity);
  }

  added(entry: StoreEntry): void {
    this.order.set(entry.data.name.uri, entry);
  }

  removed(entry: StoreEntry): void {
    this.order.delete(entry.data.name.uri);
  }

  victim(): StoreEntry {
    return this.order.pop() as StoreEntry;
  }
}

/** A queue in which a use sends an entry to the back. */
class RecencyQueue extends Queue {
  used(entry: StoreEntry): void {
    this.order.get(entry.data.name.uri);
  }
}

export const lru: Policy = definePolicy({
  name: "lru",
  description: "Evicts the least recently used copy.",
  create: (_, { capacity }) => new RecencyQueue(capacity),
});

export const fifo: Policy = definePolicy({
  name: "fifo",
  description: "Evicts the copy that was stored first.",
  create: (_, { capacity }) => new Queue(capacity),
});
