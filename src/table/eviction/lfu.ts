import { Heap, type HeapNode } from "../../runtime/heap.js";
import { definePolicy, type Policy, type StoreEntry } from "./policy.js";

export const lfu: Policy = definePolicy({
  name: "lfu",
  description:
    "Evicts the copy with the fewest uses since it was stored; among equals, the least recently used.",
  create() {
    const tallies = new Map<StoreEntry, HeapNode<StoreEntry>>();
    const byUses = new Heap<StoreEntry>();
    return {
      added: (entry) => tallies.set(entry, byUses.add(entry, 1)),
      used(entry) {
        const tally = tallies.get(entry);
        tally?.move(tally.priority + 1);
      },
      removed(entry) {
        tallies.get(entry)?.cancel();
        tallies.delete(entry);
      },
      victim: () => byUses.first?.value as StoreEntry,
    };
  },
});
