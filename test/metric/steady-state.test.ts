import { expect, test } from "vitest";
import { Series, truncationOf } from "../../src/metric/steady-state.js";

const noise = (length) => Array.from({ length }, (_, i) => 10 + (i % 2));

test("MSER cuts a transient, keeps a level series whole, and finds no end to a ramp", () => {
  expect(truncationOf([0, 4, 8, ...noise(37)])).toBe(3);
  expect(truncationOf(noise(40))).toBe(0);
  expect(truncationOf(Array(40).fill(0.1))).toBe(0);
  expect(truncationOf([...Array(40).keys()])).toBeGreaterThan(20);
});

test("a series that doubles keeps each request at its time", () => {
  const series = new Series(40);
  for (let ms = 0; ms < 80; ms++) {
    if (ms === 40) series.double();
    series.add(ms, { data: { fromCache: ms % 4 === 0 }, delayMs: ms });
  }
  expect(series.batches()).toEqual(
    Array.from({ length: 40 }, (_, i) => ({
      startMs: 2 * i,
      hitRatio: i % 2 ? 0 : 0.5,
      meanDelayMs: 2 * i + 0.5,
    })),
  );
});
