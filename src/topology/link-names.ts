import { InputError, quote, unknownName } from "../runtime/errors.js";
import type { Graph } from "./graph.js";
import type { Site, Topology } from "./topology.js";

/** The id of a new host: `kind@node`, numbered if that is taken. */
export function hostId(kind: string, node: string, taken: { has(id: string): boolean }): string {
  let id = `${kind}@${node}`;
  for (let n = 2; taken.has(id); n++) id = `${kind}${n}@${node}`;
  return id;
}

/** The producers and then the consumers, by the ids that a network gives them. */
export function hostsOf({
  producers,
  consumers,
}: Pick<Topology, "producers" | "consumers">): Map<string, Site> {
  const hosts = new Map<string, Site>();
  for (const site of producers) hosts.set(hostId("producer", site.node, hosts), site);
  for (const site of consumers) hosts.set(hostId("consumer", site.node, hosts), site);
  return hosts;
}

/** The ids of a link's ends, a host's first. A link between routers also has its index in the map. */
interface FoundLink {
  readonly ends: readonly [string, string];
  readonly index?: number;
}

/** The link that a user means by its ends: two routers, by id or label, or a host and its router. */
export function findLink(graph: Graph, hosts: ReadonlyMap<string, Site>, ends: readonly string[]): FoundLink {
  const at = ends.findIndex((end) => /^(producer|consumer)\d*@/.test(end) && !graph.has(end));
  if (at < 0) {
    const [a = "", b = ""] = ends.map((name) => graph.idOf(name));
    return { index: graph.linkBetween(a, b), ends: [a, b] };
  }
  const [host = "", router = ""] = at === 0 ? ends : ends.toReversed();
  const site = hosts.get(host);
  if (!site) throw new InputError(unknownName("host", host, hosts.keys()));
  if (graph.idOf(router) === site.node) return { ends: [host, site.node] };
  throw new InputError(
    `the link of ${quote(host)} is named by the router at which it starts, ${quote(site.node)}`,
  );
}
