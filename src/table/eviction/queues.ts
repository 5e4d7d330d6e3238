import { BoundedMap } from "../bounded-map.js";
import { EMPTY, removeFrom } from "../lists.js";
import { FEW } from "../name-map.js";
import { definePolicy, type EvictionPolicy, type Policy, type StoreEntry } from "./policy.js";

/** Entries in the order of their arrival. */
class Queue implements EvictionPolicy {
  protected readonly order: BoundedMap<string, StoreEntry>;

  constructor(capacity: number) {
    this.order = new BoundedMap(capacity);
  }

  added(entry: StoreEntry): void {
    this.order.set(entry.name.uri, entry);
  }

  removed(entry: StoreEntry): void {
    this.order.delete(entry.name.uri);
  }

  victim(): StoreEntry {
    return this.order.pop() as StoreEntry;
  }
}

/** A queue in which a use sends an entry to the back. */
class RecencyQueue extends Queue {
  used(entry: StoreEntry): void {
    this.order.get(entry.name.uri);
  }
}

/** The same for a store of a few entries, where a plain list is several times quicker. */
class ShortQueue implements EvictionPolicy {
  private readonly order: StoreEntry[] = EMPTY.slice();

  constructor(private readonly byRecency: boolean) {}

  added(entry: StoreEntry): void {
    this.order.push(entry);
  }

  used(entry: StoreEntry): void {
    if (!this.byRecency) return;
    this.removed(entry);
    this.added(entry);
  }

  removed(entry: StoreEntry): void {
    removeFrom(this.order, entry);
  }

  victim(): StoreEntry {
    return this.order[0] as StoreEntry;
  }
}

export const lru: Policy = definePolicy({
  name: "lru",
  description: "Evicts the least recently used copy.",
  create: (_, { capacity }) => (capacity <= FEW ? new ShortQueue(true) : new RecencyQueue(capacity)),
});

export const fifo: Policy = definePolicy({
  name: "fifo",
  description: "Evicts the copy that was stored first.",
  create: (_, { capacity }) => (capacity <= FEW ? new ShortQueue(false) : new Queue(capacity)),
});
