function times(count: number, gap: number): number[] {
  return new Array<number>(count).fill(gap);
}

/**
 * The marks after 0 of the Wichmann ruler with the fewest marks that is at least n/2 long. Such a ruler
 * measures every distance up to its length, and no two servers on a ring of n are further apart than that.
 */
export function wichmannOffsets(n: number): number[] {
  const length = Math.floor(n / 2);
  let best: number[] | undefined;
  for (let r = 0; r * r <= length; r++) {
    // The ruler W(r, s) is 4r² + 8r + 3 + s(4r + 3) long.
    const s = Math.max(0, Math.ceil((length - (4 * r * r + 8 * r + 3)) / (4 * r + 3)));
    const gaps = [
      ...times(r, 1),
      r + 1,
      ...times(r, 2 * r + 1),
      ...times(s, 4 * r + 3),
      ...times(r + 1, 2 * r + 2),
      ...times(r, 1),
    ];
    if (!best || gaps.length < best.length) best = gaps;
  }
  let mark = 0;
  return (best as number[]).map((gap) => {
    mark += gap;
    return mark;
  });
}
