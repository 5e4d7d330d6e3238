import { expect, test } from "vitest";
import { Random } from "../../src/runtime/random.js";

const draw = (random: Random, count = 4) => Array.from({ length: count }, () => random.int32());

test("a published seed keeps its numbers", () => {
  expect(draw(new Random(1).stream("workload 0"))).toMatchInlineSnapshot(`
    [
      -1818071103,
      1434566888,
      1064797864,
      -35619368,
    ]
  `);
});

test("a stream does not depend on what its parent has drawn", () => {
  const used = new Random(7);
  draw(used);
  expect(draw(used.stream("a"))).toEqual(draw(new Random(7).stream("a")));
});

test("streams of neighbouring labels and seeds are uniform and uncorrelated from their first draw", () => {
  const n = 20_000;
  const first = Array.from(
    { length: n + 1 },
    (_, i) => new Random(1 + (i % 2)).stream(`r${i >> 1}`).float() - 0.5,
  );
  const mean = first.reduce((sum, x) => sum + x, 0) / n;
  const correlation = (12 * first.slice(1).reduce((sum, x, i) => sum + x * first[i]!, 0)) / n;
  expect(Math.abs(mean)).toBeLessThan(4 / Math.sqrt(12 * n));
  expect(Math.abs(correlation)).toBeLessThan(4 / Math.sqrt(n));
});
