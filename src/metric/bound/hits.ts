import { Heap, type HeapNode } from "../../runtime/heap.js";
import { sumOf } from "../statistics.js";

/**
 * Che's approximation of the hit ratio of one LRU store under independent requests. A content is held if it was
 * asked for within a time that is the same for all, and that just fills the store. `shares` sum to 1.
 */
export function cheHitRatio(shares: Float64Array, capacity: number): number {
  const asked = shares.filter((share) => share > 0);
  if (capacity >= asked.length) return 1;
  let time = 0;
  // The number held is concave in the time, so Newton's method rises to the root and never passes it.
  for (let tries = 0; tries < 1000; tries++) {
    let [held, slope] = [0, 0];
    for (const share of asked) {
      const chance = -Math.expm1(-share * time);
      held += chance;
      slope += share * (1 - chance);
    }
    if (capacity - held <= 1e-9 * capacity || slope === 0) break;
    time += (capacity - held) / slope;
  }
  return sumOf(asked.map((share) => -share * Math.expm1(-share * time)));
}

/**
 * The most hits that one store, empty at first, can get on the requests from `firstMeasured` on. By Belady's rule
 * it drops the content that is needed last, which may be the newcomer. Contents are numbered from 0.
 */
export function beladyHits(requests: readonly number[], capacity: number, firstMeasured: number): number {
  const contents = requests.reduce((most, content) => Math.max(most, content + 1), 0);
  const upcoming = new Int32Array(contents).fill(requests.length);
  const nextUses = new Int32Array(requests.length);
  for (let at = requests.length - 1; at >= 0; at--) {
    const content = requests[at] as number;
    nextUses[at] = upcoming[content] as number;
    // A hit in the warm-up is worth nothing, so no copy is kept for one.
    if (at >= firstMeasured) upcoming[content] = at;
  }
  const byNextUse = new Heap<number>();
  const held = new Map<number, HeapNode<number>>();
  let hits = 0;
  for (const [at, content] of requests.entries()) {
    const copy = held.get(content);
    if (copy && at >= firstMeasured) hits++;
    if (copy) copy.move(-(nextUses[at] as number));
    else held.set(content, byNextUse.add(content, -(nextUses[at] as number)));
    if (held.size <= capacity) continue;
    const last = byNextUse.first as HeapNode<number>;
    held.delete(last.value);
    last.cancel();
  }
  return hits;
}
