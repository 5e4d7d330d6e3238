import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../src/runtime/heap.js";

test("the heap agrees with a stably sorted list under sets, moves and removals", () => {
  const steps = fc.array(fc.tuple(fc.nat(15), fc.option(fc.nat(5))), { maxLength: 80, size: "max" });
  const property = fc.property(steps, (all) => {
    const items = Array.from({ length: 16 }, () => ({ priority: 0, ticket: 0, heapIndex: -1 }));
    const heap = new Heap();
    let model: typeof items = [];
    for (const [index, priority] of all) {
      const item = items[index]!;
      model = model.filter((other) => other !== item);
      if (priority === null) heap.remove(item);
      else {
        heap.set(item, priority);
        model = [...model, item].sort((a, b) => a.priority - b.priority);
      }
      expect(heap.peek()).toBe(model[0]);
      expect(heap.size).toBe(model.length);
    }
  });
  fc.assert(property, { seed: 1 });
});
