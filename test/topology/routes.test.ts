import fc from "fast-check";
import { expect, test } from "vitest";
import { connectedGraphs } from "../../src/testing/index.js";
import { betweenness } from "../../src/topology/betweenness.js";
import { Graph } from "../../src/topology/graph.js";
import { Routes } from "../../src/topology/routes.js";

const graphs = connectedGraphs().map(
  ({ stores, links }) =>
    new Graph({
      nodes: Object.keys(stores).map((id) => ({ id })),
      links: links.map((link) => ({ ...link, metric: link.delayMs % 4 })) as any,
    }),
);

/** Bellman-Ford over the usable links, without one node if given. */
function distances(graph: Graph, origins: number[], usable, without = -1) {
  const costs = graph.edges.map((_, node) =>
    origins.includes(node) && node !== without ? 0 : Number.POSITIVE_INFINITY,
  );
  for (const _ of costs) {
    for (const [node, edges] of graph.edges.entries()) {
      for (const { to, link, metric } of edges)
        if (usable(link) && node !== without) costs[node] = Math.min(costs[node]!, costs[to]! + metric);
    }
  }
  return costs;
}

test("the best next hop is on a shortest path, and the alternates are the neighbours with a way of their own", () => {
  const property = fc.property(
    graphs,
    fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
    fc.nat(20),
    (graph, picks, down) => {
      const origins = [...new Set(picks.map((pick) => pick % graph.size))];
      const usable = (link: number) => link !== down;
      const routes = new Routes(graph, origins, usable);
      const costs = distances(graph, origins, usable);
      for (const [node, edges] of graph.edges.entries()) {
        const found = routes.from(node);
        const around = distances(graph, origins, usable, node);
        const expected = edges.filter(({ to, link }) => usable(link) && Number.isFinite(around[to]));
        expect(new Set(found)).toEqual(
          new Set(expected.map(({ to, link, metric }) => ({ link, cost: metric + costs[to]! }))),
        );
        if (origins.includes(node) || found.length === 0) continue;
        expect(found[0]!.cost).toBe(costs[node]);
        // Hops fall along the best next hops, so those form no cycle even where metrics are 0.
        expect(routes.hops(edges.find(({ link }) => link === found[0]!.link)!.to)).toBe(
          routes.hops(node)! - 1,
        );
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("betweenness agrees with counting paths in the graph that has the hosts as nodes", () => {
  const property = fc.property(
    graphs,
    fc.array(fc.nat(2), { minLength: 12, maxLength: 12 }),
    (graph, hosts) => {
      const neighbours = graph.edges.map((edges) => edges.map(({ to }) => to));
      for (let node = 0; node < graph.size; node++) {
        for (let i = 0; i < hosts[node]!; i++) neighbours[node]!.push(neighbours.push([node]) - 1);
      }
      const from = neighbours.map((_, source) => {
        const seen = new Map([[source, { hops: 0, paths: 1 }]]);
        for (const [node, { hops, paths }] of seen) {
          for (const next of neighbours[node]!) {
            if (!seen.has(next)) seen.set(next, { hops: hops + 1, paths: 0 });
            if (seen.get(next)!.hops === hops + 1) seen.get(next)!.paths += paths;
          }
        }
        return seen;
      });
      for (const [v, value] of betweenness(graph, hosts).entries()) {
        let sum = 0;
        for (const [s, fromS] of from.entries()) {
          for (const [t, whole] of fromS) {
            const [first, second] = [fromS.get(v)!, from[v]!.get(t)!];
            if (s < t && v !== s && v !== t && first.hops + second.hops === whole.hops)
              sum += (first.paths * second.paths) / whole.paths;
          }
        }
        expect(value).toBeCloseTo(sum, 6);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});
