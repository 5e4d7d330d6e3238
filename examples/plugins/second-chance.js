// An eviction policy: first in, first out, but an entry that was used goes round once more.
import { definePolicy } from "crumbnet";

export const secondChance = definePolicy({
  name: "second-chance",
  description: "FIFO that spares a used copy once.",
  create() {
    const wasUsed = new Map();
    return {
      added: (entry) => wasUsed.set(entry, false),
      used: (entry) => wasUsed.set(entry, true),
      removed: (entry) => wasUsed.delete(entry),
      victim() {
        for (const [entry, used] of wasUsed) {
          if (!used) return entry;
          wasUsed.delete(entry);
          wasUsed.set(entry, false);
        }
      },
    };
  },
});
