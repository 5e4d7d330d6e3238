import fc from "fast-check";
import { expect, test } from "vitest";
import { Graph } from "../../src/topology/graph.js";
import { powerLaw } from "../../src/topology/power-law.js";

test("the graph is connected, with no self-loop or parallel link", () => {
  const sizes = fc.record({
    routers: fc.integer({ min: 1, max: 60 }),
    degree: fc.integer({ min: 1, max: 40 }),
  });
  fc.assert(
    fc.property(sizes, fc.nat(), (options, seed) => {
      const topology = powerLaw(options, seed);
      expect(new Graph(topology).components().map(({ length }) => length)).toEqual([options.routers]);
      const pairs = topology.links.filter(({ a, b }) => a !== b).map(({ a, b }) => [a, b].sort().join());
      expect(new Set(pairs).size).toBe(topology.links.length);
    }),
    { seed: 1 },
  );
});

test("the degrees follow the law, less the few link ends that meet twice", () => {
  const graph = new Graph(powerLaw({ routers: 500, degree: 100 }));
  const law = (index: number) => Math.max(1, Math.floor(100 * (index + 1) ** -0.63));
  expect(graph.edges.filter((edges, index) => edges.length === law(index)).length).toBeGreaterThan(450);
  expect(graph.edgesOf(0).length).toBeGreaterThan(70);
});

test("the seed decides the wiring", () => {
  const options = { routers: 30, degree: 8 };
  expect(powerLaw(options, 1)).toEqual(powerLaw(options, 1));
  expect(powerLaw(options, 1).links).not.toEqual(powerLaw(options, 2).links);
});

test("too many links are refused at once", () => {
  expect(() => powerLaw({ routers: 100, degree: 1e9 })).toThrow("links are too many");
});
