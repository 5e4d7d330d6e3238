import { expect, test } from "vitest";
import { Random } from "../../src/runtime/random.js";
import { ZipfSampler } from "../../src/workload/zipf-sampler.js";
import { run } from "../support/runs.js";

test.each([
  [0, 0],
  [0.7, 0],
  [1, 0],
  [1.000001, 0],
  [2.5, 0],
  [0.7, 0.7],
  [3, 1e6],
])("ranks follow (k + q)^-alpha for alpha %d and q %d", (alpha, q) => {
  const [count, draws] = [21, 100_000];
  const sampler = new ZipfSampler(count, alpha, q);
  const random = new Random(1);
  const seen = new Array(count).fill(0);
  for (let i = 0; i < draws; i++) seen[sampler.sample(random) - 1]++;
  const weights = seen.map((_, i) => (i + 1 + q) ** -alpha);
  const total = weights.reduce((sum, weight) => sum + weight);
  const chiSquared = weights.reduce(
    (sum, weight, i) => sum + (seen[i] - (draws * weight) / total) ** 2 / ((draws * weight) / total),
    0,
  );
  // The 99.9% point for 20 degrees of freedom.
  expect([seen.length, chiSquared < 45.3]).toEqual([count, true]);
});

/** Che's approximation: a content is in an LRU store if it was asked for within a time common to all. */
function che(contents: number, alpha: number, size: number, q = 0) {
  const weights = Array.from({ length: contents }, (_, i) => (i + 1 + q) ** -alpha);
  const sum = (term) => weights.reduce((total, weight) => total + term(weight), 0);
  let [low, high] = [0, 1e7];
  for (let i = 0; i < 60; i++) {
    const time = (low + high) / 2;
    if (sum((weight) => 1 - Math.exp(-weight * time)) < size) low = time;
    else high = time;
  }
  return sum((weight) => weight * (1 - Math.exp(-weight * low))) / sum((weight) => weight);
}

test.each([
  [0.7, 10, 0],
  [0.7, 100, 0],
  [1.1, 50, 0],
  [0.9, 50, 5],
])("one LRU store agrees with Che's approximation: alpha %d, size %d, q %d", async (alpha, size, q) => {
  const [result] = await run({
    topology: { kind: "tree", levels: 1, linkDelay: "0ms" },
    cache: { size },
    workload: { kind: "zipf-mandelbrot", contents: 1000, alpha, q, rate: 100 },
    warmup: "20s",
    duration: "1000s",
    wire: "objects",
  });
  expect(Math.abs(result!.hitRatio! - che(1000, alpha, size, q))).toBeLessThan(0.005);
});
