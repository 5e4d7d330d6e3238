import { InputError, quote, unknownName } from "../runtime/errors.js";
import type { RouterMap, Topology } from "./topology.js";

/** One direction of a link. `link` is its index in the map. */
export interface Edge {
  readonly to: number;
  readonly link: number;
  readonly metric: number;
}

/** A map as adjacency lists, with nodes numbered in the map's order. */
export class Graph {
  readonly edges: Edge[][];
  private readonly indices = new Map<string, number>();

  constructor(readonly map: Pick<RouterMap, "nodes" | "links">) {
    for (const [index, { id }] of map.nodes.entries()) this.indices.set(id, index);
    this.edges = map.nodes.map(() => []);
    for (const [link, { a, b, metric }] of map.links.entries()) {
      const [from, to] = [this.indexOf(a), this.indexOf(b)];
      this.edges[from]?.push({ to, link, metric });
      this.edges[to]?.push({ to: from, link, metric });
    }
    // A list that has grown keeps room for 16 more.
    this.edges = this.edges.map((edges) => edges.slice());
  }

  get size(): number {
    return this.edges.length;
  }

  has(id: string): boolean {
    return this.indices.has(id);
  }

  /** Throws an InputError for an unknown id. */
  indexOf(id: string): number {
    const index = this.indices.get(id);
    if (index === undefined) throw new InputError(unknownName("node", id, this.indices.keys()));
    return index;
  }

  /** The id that a user means: an id, or else a label that only one node has. Throws an InputError. */
  idOf(name: string): string {
    if (this.indices.has(name)) return name;
    const { nodes } = this.map;
    const [first, ...others] = nodes.filter(({ label }) => label === name).map(({ id }) => id);
    if (first === undefined) {
      const labels = new Set(nodes.flatMap(({ label }) => label ?? []));
      throw new InputError(unknownName("node", name, [...this.indices.keys(), ...labels]));
    }
    if (others.length === 0) return first;
    const ids = [first, ...others].slice(0, 10).map(quote).join(", ");
    throw new InputError(`${others.length + 1} nodes have the label ${quote(name)}; use an id: ${ids}`);
  }

  edgesOf(node: number): readonly Edge[] {
    return this.edges[node] ?? [];
  }

  /** The index of the link between two nodes. Throws an InputError if there is none. */
  linkBetween(a: string, b: string): number {
    const [from, other] = [this.indexOf(a), this.indexOf(b)];
    const edge = this.edgesOf(from).find(({ to }) => to === other);
    if (!edge) throw new InputError(`there is no link between ${quote(a)} and ${quote(b)}`);
    return edge.link;
  }

  /** The connected components, largest first, each in the map's order. */
  components(): number[][] {
    const seen = new Uint8Array(this.size);
    const components: number[][] = [];
    for (let start = 0; start < this.size; start++) {
      if (seen[start]) continue;
      seen[start] = 1;
      const members = [start];
      for (const node of members) {
        for (const { to } of this.edgesOf(node)) {
          if (!seen[to]) members.push(to);
          seen[to] = 1;
        }
      }
      components.push(members.sort((a, b) => a - b));
    }
    return components.sort((a, b) => b.length - a.length);
  }
}

export interface TopologySummary {
  readonly nodes: number;
  readonly links: number;
  readonly components: number;
}

export function summarize(map: RouterMap): TopologySummary {
  return { nodes: map.nodes.length, links: map.links.length, components: new Graph(map).components().length };
}

export interface NodeSummary {
  readonly id: string;
  readonly label: string | null;
  readonly degree: number;
  readonly hosts: ("producer" | "consumer")[];
}

export function describeNodes(topology: Topology): NodeSummary[] {
  const graph = new Graph(topology);
  const sites = {
    producer: new Set(topology.producers.map(({ node }) => node)),
    consumer: new Set(topology.consumers.map(({ node }) => node)),
  };
  return topology.nodes.map(({ id, label = null }, index) => ({
    id,
    label,
    degree: graph.edgesOf(index).length,
    hosts: (["producer", "consumer"] as const).filter((host) => sites[host].has(id)),
  }));
}
