/** Up to here the differences from 1 to n/2 fit the bits of one integer. */
export const MOST_SEARCHED = 61;
/** Once it has found a set, the search ends at either of these. Up to 28 servers it reaches neither. */
const MOST_SETS = 10_000;
const MOST_STEPS = 5_000_000;

/**
 * The sets of k offsets that make a valid cyclic graph; none only if there is none. These are the sets that
 * form, with 0, a cyclic difference cover. Some two marks of a cover differ by 1, so it is enough to walk the
 * covers that hold 0 and 1, and to shift each.
 */
export function validOffsets(n: number, k: number): number[][] {
  const bitOf = Int32Array.from({ length: n }, (_, gap) => 1 << Math.min(gap, n - gap));
  const marks = new Int32Array(k + 1);
  marks[1] = 1;
  const found = new Map<string, number[]>();
  let steps = 0;
  const enough = (): boolean => found.size >= (steps < MOST_STEPS ? MOST_SETS : 1);

  const extend = (count: number, covered: number, missing: number): void => {
    if (count > k) {
      for (const zero of marks) {
        const offsets = [...marks.map((mark) => (mark - zero + n) % n).sort()].slice(1);
        found.set(String(offsets), offsets);
      }
      return;
    }
    const pairsAfter = (k * (k + 1) - count * (count + 1)) / 2;
    for (let mark = (marks[count - 1] as number) + 1; mark < n - k + count && !enough(); mark++) {
      steps++;
      let now = covered;
      let left = missing;
      for (let i = 0; i < count; i++) {
        const bit = bitOf[mark - (marks[i] as number)] as number;
        if ((now & bit) === 0) left--;
        now |= bit;
      }
      // Each pair of marks still to come covers one difference at most.
      if (left > pairsAfter) continue;
      marks[count] = mark;
      extend(count + 1, now, left);
    }
  };

  const missing = Math.floor(n / 2) - 1;
  if (missing < (k * (k + 1)) / 2) extend(2, 1 << 1, missing);
  return [...found.values()];
}
