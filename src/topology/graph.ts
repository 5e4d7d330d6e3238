import { InputError, unknownName } from "../runtime/errors.js";
import type { RouterMap } from "./topology.js";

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
  }

  get size(): number {
    return this.edges.length;
  }

  /** Throws an InputError for an unknown id. */
  indexOf(id: string): number {
    const index = this.indices.get(id);
    if (index === undefined) throw new InputError(unknownName("node", id, this.indices.keys()));
    return index;
  }

  edgesOf(node: number): readonly Edge[] {
    return this.edges[node] ?? [];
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
