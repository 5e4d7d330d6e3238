import type { LinkProperties } from "../link/properties.js";
import type { Graph } from "../topology/graph.js";
import { Routes } from "../topology/routes.js";
import type { Site, Topology, TopologyLink } from "../topology/topology.js";

/** With nothing queued, a round trip takes at least `delayMs`, and `msPerByte` for each byte of payload. */
interface IdlePath {
  readonly delayMs: number;
  readonly msPerByte: number;
}

function extended(path: IdlePath, link: LinkProperties | undefined): IdlePath {
  if (!link) return path;
  return { delayMs: path.delayMs + 2 * link.delayMs, msPerByte: path.msPerByte + 8000 / link.bandwidthBps };
}

/** Returns a function that gives the best route from a consumer to the nearest of these producers. */
export function idlePaths(
  graph: Graph,
  topology: Topology,
  producers: readonly string[],
): (consumer: Site) => IdlePath {
  const known = new Map(
    producers.map((id) => [
      graph.indexOf(id),
      extended({ delayMs: 0, msPerByte: 0 }, topology.producers.find(({ node }) => node === id)?.link),
    ]),
  );
  const routes = new Routes(graph, [...known.keys()]);
  return (consumer) => {
    const below: [node: number, link: TopologyLink][] = [];
    let node = graph.indexOf(consumer.node);
    while (!known.has(node)) {
      const link = topology.links[routes.from(node)[0]?.link as number] as TopologyLink;
      below.push([node, link]);
      node = graph.indexOf(graph.indexOf(link.a) === node ? link.b : link.a);
    }
    let path = known.get(node) as IdlePath;
    for (const [passed, link] of below.reverse()) {
      path = extended(path, link);
      known.set(passed, path);
    }
    return extended(path, consumer.link);
  };
}
