import { InputError } from "../runtime/errors.js";
import type { Graph } from "./graph.js";

/** The work grows with nodes times links; this much takes some ten seconds. */
const MAX_STEPS = 1e9;

/**
 * For each router, how many pairs of other nodes have a fewest-hop path through it; a pair with several such
 * paths counts in shares (Brandes's algorithm). `hosts[i]` hosts hang on router i and count as nodes.
 */
export function betweenness(graph: Graph, hosts: readonly number[]): number[] {
  const { size } = graph;
  if (size * (size + 2 * graph.map.links.length) > MAX_STEPS) {
    throw new InputError(`working out betweenness for ${size} routers would take too long`);
  }
  const totals = new Float64Array(size);
  const depth = new Int32Array(size);
  const paths = new Float64Array(size);
  const onward = new Float64Array(size);
  for (let source = 0; source < size; source++) {
    depth.fill(-1)[source] = 0;
    paths.fill(0)[source] = 1;
    const reached = [source];
    for (const node of reached) {
      const next = (depth[node] as number) + 1;
      for (const { to } of graph.edgesOf(node)) {
        if (depth[to] === -1) depth[reached[reached.push(to) - 1] as number] = next;
        if (depth[to] === next) paths[to] = (paths[to] as number) + (paths[node] as number);
      }
    }
    // A router's hosts share its paths, so they need no search of their own.
    const ownHosts = hosts[source] ?? 0;
    for (const node of reached.reverse()) {
      let through = hosts[node] ?? 0;
      for (const { to } of graph.edgesOf(node)) {
        if (depth[to] !== (depth[node] as number) + 1) continue;
        through += ((paths[node] as number) / (paths[to] as number)) * (1 + (onward[to] as number));
      }
      onward[node] = through;
      totals[node] =
        (totals[node] as number) + (node === source ? ownHosts * (through - 1) : (1 + ownHosts) * through);
    }
  }
  // Rounding keeps routers that are equal by symmetry exactly equal.
  return Array.from(totals, (total) => Number((total / 2).toPrecision(11)));
}
