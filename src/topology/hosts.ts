import { under } from "../runtime/errors.js";
import { Graph } from "./graph.js";
import type { RouterMap, Topology } from "./topology.js";

export interface HostChoice {
  readonly producers?: readonly string[] | undefined;
  readonly consumers?: readonly string[] | undefined;
}

/**
 * Attaches hosts to the named routers, with no delay. By default the producer is at the best-connected node
 * of the largest component, and the consumers are at the nodes of degree 1 that can reach it, or else at all.
 */
export function withHosts(map: RouterMap, { producers, consumers }: HostChoice = {}): Topology {
  const graph = new Graph(map);
  const find = (key: string, ids: readonly string[] | undefined): number[] | undefined =>
    ids?.map((id, index) => under([key, index], () => graph.indexOf(graph.idOf(id))));
  const degree = (node: number): number => graph.edgesOf(node).length;
  const components = graph.components();
  const hub = (components[0] ?? []).reduce((best, node) => (degree(node) > degree(best) ? node : best));
  const origins = find("producers", producers) ?? [hub];
  const served = components.filter((members) => origins.some((origin) => members.includes(origin))).flat();
  const leaves = served.filter((node) => degree(node) === 1);
  const sites = (nodes: number[]): { node: string }[] =>
    nodes.map((node) => ({ node: map.nodes[node]?.id ?? "" }));

  const notices = [...map.notices];
  if (served.length < graph.size) {
    const where = producers ? "those with a producer" : "the largest";
    notices.push(
      `${components.length} components; running on ${where} (${served.length} of ${graph.size} nodes)`,
    );
  }
  return {
    ...map,
    notices,
    producers: sites(origins),
    consumers: sites(find("consumers", consumers) ?? (leaves.length > 0 ? leaves : served)),
  };
}
