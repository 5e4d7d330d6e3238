import { InputError } from "../../../runtime/errors.js";
import { Groups, type QueryEdge } from "./groups.js";
import { MOST_SEARCHED, validOffsets } from "./search.js";
import { singerOffsets } from "./singer.js";
import { wichmannOffsets } from "./wichmann.js";

/** The graph has about 1.2 n^1.5 edges: 3.4 million here. */
export const MAX_SERVERS = 20_000;

/** Who queries whom. For every two servers, one queries the other or both query a common third. */
export interface QueryGraph {
  /** The servers are numbered from 0. */
  readonly n: number;
  /** The most servers that query any one. */
  readonly maxInDegree: number;
  readonly edges: readonly QueryEdge[];
}

export function checkServerCount(n: number): void {
  if (Number.isInteger(n) && n >= 1 && n <= MAX_SERVERS) return;
  throw new InputError(
    `a query graph has from 1 to ${MAX_SERVERS.toLocaleString("en-US")} servers, not ${n}`,
  );
}

/** The paper's theorem 1: no query graph has a largest in-degree below the least k with n ≤ k² + k + 1. */
export function inDegreeBound(n: number): number {
  return Math.ceil(Math.sqrt(n - 0.75) - 0.5);
}

export function graphOf(groups: Groups): QueryGraph {
  const maxInDegree = groups.members.reduce((most, group) => Math.max(most, group.length - 1), 0);
  return { n: groups.n, maxInDegree, edges: groups.edges() };
}

function offsetSets(n: number): number[][] {
  const bound = inDegreeBound(n);
  if (n === 1) return [[]];
  if (n > MOST_SEARCHED) {
    const singer = n === bound * bound + bound + 1 ? singerOffsets(bound) : undefined;
    return [singer ?? wichmannOffsets(n)];
  }
  for (let k = bound; ; k++) {
    const sets = validOffsets(n, k);
    if (sets.length > 0) return sets;
  }
}

/** A query graph of n servers with a small largest in-degree, and no edge that it could do without. */
export function queryGraph(n: number): QueryGraph {
  checkServerCount(n);
  let best: Groups | undefined;
  for (const offsets of offsetSets(n)) {
    const groups = Groups.cyclic(n, offsets);
    for (let server = 0; server < n; server++) groups.prune(server);
    if (!best || groups.edgeCount < best.edgeCount) best = groups;
  }
  return graphOf(best as Groups);
}

/** Reads a graph that a caller supplied. Throws an InputError unless it is a query graph. */
export function groupsOf({ n, edges }: Pick<QueryGraph, "n" | "edges">): Groups {
  checkServerCount(n);
  const groups = new Groups(n);
  const isServer = (server: number): boolean => Number.isInteger(server) && server >= 0 && server < n;
  for (const [from, to] of edges) {
    if (!isServer(from) || !isServer(to) || groups.joinedBy(from).includes(to)) {
      throw new InputError(`the edge [${from}, ${to}] is repeated, or does not join two of the ${n} servers`);
    }
    groups.link(from, to);
  }
  for (let server = 0; server < n; server++) {
    const stranger = groups.strangerTo(server);
    if (stranger === undefined) continue;
    throw new InputError(`servers ${server} and ${stranger} query neither each other nor a common third`);
  }
  return groups;
}
