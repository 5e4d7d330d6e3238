import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { candidatesOf, type Model } from "../../src/metric/bound/candidates.js";
import { beladyHits, cheHitRatio } from "../../src/metric/bound/hits.js";
import { worthOf } from "../../src/metric/bound/problem.js";
import { mostSavingMs } from "../../src/metric/bound/relaxation.js";
import { searchPlacement } from "../../src/metric/bound/search.js";
import { solve } from "../../src/metric/bound/solve.js";

const range = (count: number) => Array.from({ length: count }, (_, index) => index);
const listOf = <T>(item: fc.Arbitrary<T>, length: number) =>
  fc.array(item, { minLength: length, maxLength: length });

const models: fc.Arbitrary<Model> = fc
  .record({
    stores: fc.integer({ min: 1, max: 3 }),
    sites: fc.integer({ min: 1, max: 3 }),
    contents: fc.integer({ min: 1, max: 5 }),
  })
  .chain(({ stores, sites, contents }) => {
    const row = (length: number, max: number) =>
      listOf(fc.nat(max), length).map((all) => Float64Array.from(all));
    return fc.record({
      capacities: listOf(fc.integer({ min: 1, max: 2 }), stores),
      storeMs: listOf(row(stores, 20), sites),
      originMs: listOf(row(sites, 30), 2),
      origins: listOf(fc.nat(1), contents),
      audiences: listOf(row(contents, 9), sites).map((rows) =>
        rows.map((weights, site) => ({
          sites: [site],
          contents: range(contents),
          shares: weights.map((w) => w / 135),
        })),
      ),
    });
  });

function savingOf(
  { audiences, origins, originMs, storeMs }: Model,
  placement: readonly (readonly number[])[],
) {
  let savingMs = 0;
  for (const [site, { shares }] of audiences.entries())
    for (const [content, share] of shares.entries()) {
      const farMs = originMs[origins[content]][site];
      const copiesMs = storeMs[site].filter((_, store) => placement[store].includes(content));
      savingMs += share * (farMs - Math.min(farMs, ...copiesMs));
    }
  return savingMs;
}

function exhaustive(model: Model, chosen: number[][] = []): number {
  const capacity = model.capacities[chosen.length];
  if (capacity === undefined) return savingOf(model, chosen);
  const all = range(model.origins.length);
  const sets = range(2 ** all.length).map((mask) => all.filter((content) => (mask >> content) & 1));
  const full = sets.filter((set) => set.length === Math.min(capacity, all.length));
  return Math.max(...full.map((set) => exhaustive(model, [...chosen, set])));
}

describe("beside an exhaustive search", () => {
  test("a small case is solved exactly", () => {
    const property = fc.property(models, (model) => {
      const [solution, mostMs] = [solve(model), exhaustive(model)];
      expect(solution.savingMs).toBeCloseTo(mostMs, 9);
      expect(solution.mostSavingMs()).toBeCloseTo(mostMs, 9);
      expect(savingOf(model, solution.placement)).toBeCloseTo(mostMs, 9);
      expect(solution.placement.every((held, store) => held.length <= model.capacities[store])).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("the methods for large cases enclose the best, and the relaxation is close", () => {
    const property = fc.property(models, (model) => {
      const { problem } = candidatesOf(model, () => {});
      const found = searchPlacement(problem, () => {});
      const mostMs = exhaustive(model);
      expect(worthOf(problem, found).savingMs).toBeLessThanOrEqual(mostMs + 1e-9);
      expect(worthOf(problem, found).savingMs).toBeGreaterThanOrEqual(mostMs / 2);
      const limitMs = mostSavingMs(problem, found, 0, () => {});
      expect(limitMs).toBeGreaterThanOrEqual(mostMs - 1e-9);
      expect(limitMs).toBeLessThanOrEqual(1.1 * mostMs + 1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("Belady's rule gets the most hits after any warm-up", () => {
    const most = (requests: number[], capacity: number, skip: number, held: number[] = []): number => {
      const [next, ...rest] = requests;
      if (next === undefined) return 0;
      const then = (kept: number[]) => most(rest, capacity, skip - 1, kept);
      if (held.includes(next)) return Number(skip <= 0) + then(held);
      if (held.length < capacity) return then([...held, next]);
      return Math.max(then(held), ...held.map((_, at) => then(held.with(at, next))));
    };
    const property = fc.property(listOf(fc.nat(3), 9), fc.nat(2), fc.nat(4), (requests, capacity, skip) => {
      expect(beladyHits(requests, capacity, skip)).toBe(most(requests, capacity, skip));
    });
    fc.assert(property, { seed: 1 });
  });
});

test("Che's approximation", () => {
  expect(cheHitRatio(new Float64Array(10).fill(0.1), 3)).toBeCloseTo(0.3, 6);
  // With x = exp(-t/4), x^3 + x = 1, and the hit ratio is 3/4 (1 - x^3) + 1/4 (1 - x).
  expect(cheHitRatio(Float64Array.of(0.75, 0.25), 1)).toBeCloseTo(0.25 + 0.5 * 0.682328, 5);
});
