import { definePolicy, type Policy, type StoreEntry } from "./policy.js";

export const randomEviction: Policy = definePolicy({
  name: "random",
  description: "Evicts a copy chosen at random.",
  create(_, { random }) {
    const entries: StoreEntry[] = [];
    const places = new Map<StoreEntry, number>();
    return {
      added: (entry) => places.set(entry, entries.push(entry) - 1),
      removed(entry) {
        const place = places.get(entry) as number;
        const last = entries.pop() as StoreEntry;
        places.delete(entry);
        if (last === entry) return;
        entries[place] = last;
        places.set(last, place);
      },
      victim: () => entries[random.below(entries.length)] as StoreEntry,
    };
  },
});
