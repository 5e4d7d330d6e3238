import { BoundedMap } from "../../../table/bounded-map.js";
import { type QueryGraph, queryGraph } from "../query-graph/graph.js";

/** Every server of a network works out the same graph, and the search can take a second. */
const graphs = new BoundedMap<number, QueryGraph>(8);

/** Shorter ids first, so that s2 comes before s10. */
function compareIds(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : 1);
}

/** The servers that `id` queries, when `servers` are numbered in the order given. */
export function queriedAmong(servers: readonly string[], id: string): string[] {
  const own = servers.indexOf(id);
  if (own < 0) return [];
  const graph = graphs.get(servers.length) ?? queryGraph(servers.length);
  graphs.set(servers.length, graph);
  return graph.edges.filter(([from]) => from === own).map(([, to]) => servers[to] as string);
}

/** A server and its neighbours, in an order on which all of them agree. */
export function inCommonOrder(id: string, neighbours: readonly string[]): string[] {
  return [...new Set([id, ...neighbours])].sort(compareIds);
}
