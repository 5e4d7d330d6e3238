import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../src/runtime/heap.js";

test("the heap agrees with a stably sorted list under sets, moves and removals", () => {
  const steps = fc.array(fc.tuple(fc.nat(15), fc.option(fc.nat(5))), { maxLength: 80, size: "max" });
  const property = fc.property(steps, (all) => {
    const heap = new Heap<number>();
    const nodes = new Map();
    let model: { value: number; priority: number }[] = [];
    for (const [value, priority] of all) {
      model = model.filter((other) => other.value !== value);
      if (priority === null) nodes.get(value)?.cancel();
      else {
        if (nodes.has(value)) nodes.get(value).move(priority);
        else nodes.set(value, heap.add(value, priority));
        model = [...model, { value, priority }].sort((a, b) => a.priority - b.priority);
      }
      expect(heap.first?.value).toBe(model[0]?.value);
      expect(heap.size).toBe(model.length);
    }
  });
  fc.assert(property, { seed: 1 });
});
