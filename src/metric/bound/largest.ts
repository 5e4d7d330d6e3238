import { Heap } from "../../runtime/heap.js";
import { sumOf } from "../statistics.js";

/** The indices of the `count` largest values above 0, in no order. Among equals the earlier stands. */
export function largest(values: Float64Array, count: number): number[] {
  const kept = new Heap<number>();
  let least = count > 0 ? 0 : Number.POSITIVE_INFINITY;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    if (value <= least) continue;
    kept.add(index, value, -index);
    if (kept.size > count) kept.first?.cancel();
    if (kept.size === count) least = kept.first?.priority as number;
  }
  const indices: number[] = [];
  for (let node = kept.first; node; node = kept.first) {
    indices.push(node.value);
    node.cancel();
  }
  return indices;
}

export function sumOfLargest(values: Float64Array, count: number): number {
  return sumOf(largest(values, count).map((index) => values[index] as number));
}
