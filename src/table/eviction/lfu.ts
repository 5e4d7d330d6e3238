import { Heap, type HeapItem } from "../../runtime/heap.js";
import { definePolicy, type Policy, type StoreEntry } from "./policy.js";

interface Tally extends HeapItem {
  readonly entry: StoreEntry;
}

export const lfu: Policy = definePolicy({
  name: "lfu",
  description:
    "Evicts the copy with the fewest uses since it was stored; among equals, the least recently used.",
  create() {
    const tallies = new Map<StoreEntry, Tally>();
    const byUses = new Heap<Tally>();
    return {
      added(entry) {
        const tally = { entry, priority: 0, ticket: 0, heapIndex: -1 };
        tallies.set(entry, tally);
        byUses.set(tally, 1);
      },
      used(entry) {
        const tally = tallies.get(entry) as Tally;
        byUses.set(tally, tally.priority + 1);
      },
      removed(entry) {
        byUses.remove(tallies.get(entry) as Tally);
        tallies.delete(entry);
      },
      victim: () => (byUses.peek() as Tally).entry,
    };
  },
});
