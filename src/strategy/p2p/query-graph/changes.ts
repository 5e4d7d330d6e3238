import { InputError } from "../../../runtime/errors.js";
import { checkServerCount, graphOf, groupsOf, inDegreeBound, type QueryGraph } from "./graph.js";
import { Groups, type QueryEdge } from "./groups.js";

/** A query graph after a server came or went. No edge between two remaining servers is ever taken away. */
export interface ChangedQueryGraph extends QueryGraph {
  /** The new edges, in the new numbering. */
  readonly added: readonly QueryEdge[];
}

function leastBy<T>(items: readonly T[], cost: (item: T) => number): T | undefined {
  const costs = items.map(cost);
  return items[costs.indexOf(costs.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY))];
}

/**
 * Edges that give the newcomer a group in common with everyone, and raise no in-degree above `cap`. It joins
 * the groups of `seed`, then whichever holds the most strangers; the strangers who are left query it.
 */
function introduce(groups: Groups, cap: number, seed: readonly number[]): QueryEdge[] | undefined {
  const newcomer = groups.n;
  const strangers = new Set(groups.members.keys());
  const gains = groups.members.map((group) => (group.length - 1 < cap ? group.length : 0));
  const edges: QueryEdge[] = [];
  const join = (to: number): void => {
    edges.push([newcomer, to]);
    for (const member of groups.membersOf(to)) {
      if (strangers.delete(member)) for (const group of groups.joinedBy(member)) (gains[group] as number)--;
    }
  };
  for (const to of seed) if ((gains[to] as number) > 0) join(to);
  while (strangers.size > 0) {
    const most = gains.reduce((a, b) => Math.max(a, b));
    // A lone stranger costs one edge either way, and the newcomer has in-degree to spare.
    if (most <= 0 || (most === 1 && strangers.size <= cap)) break;
    join(gains.indexOf(most));
  }
  if (strangers.size > cap) return undefined;
  return [...edges, ...Array.from(strangers, (from): QueryEdge => [from, newcomer])];
}

/** Adds the edges, less those that turn out not to be needed. */
function amend(n: number, kept: readonly QueryEdge[], offered: readonly QueryEdge[]): ChangedQueryGraph {
  const groups = new Groups(n, [...kept, ...offered]);
  for (const [from, to] of offered) groups.prune(from, [to]);
  return { ...graphOf(groups), added: offered.filter(([from, to]) => groups.joinedBy(from).includes(to)) };
}

/** The graph with one more server, whose number is the old n. Every new edge starts or ends there. */
export function addQueryServer(graph: QueryGraph): ChangedQueryGraph {
  const n = graph.n + 1;
  checkServerCount(n);
  const groups = groupsOf(graph);
  for (let cap = inDegreeBound(n); ; cap++) {
    // The groups of any one server hold everyone, so copying a server whose groups have room is a good start.
    const model = leastBy(groups.joined, (all) => all.filter((to) => groups.inDegree(to) >= cap).length);
    const plans = [model ?? [], []].map((seed) => introduce(groups, cap, seed));
    const plan = leastBy(plans, (edges) => edges?.length ?? Number.POSITIVE_INFINITY);
    if (plan) return amend(n, graph.edges, plan);
  }
}

/**
 * The graph without one server; those above it move down by one number. The servers that queried it now query
 * one heir instead: the server that this leaves with the fewest queriers.
 */
export function removeQueryServer(graph: QueryGraph, server: number): ChangedQueryGraph {
  const groups = groupsOf(graph);
  if (!groups.members[server]) {
    throw new InputError(`there is no server ${server}; they are numbered from 0 to ${graph.n - 1}`);
  }
  checkServerCount(graph.n - 1);
  const orphans = groups.membersOf(server).slice(1);
  const heir = leastBy(
    [...groups.members.keys()].filter((other) => other !== server),
    (other) => new Set([server, ...groups.membersOf(other), ...orphans]).size,
  ) as number;
  const renumber = (edge: QueryEdge): QueryEdge => {
    const [from, to] = edge.map((end) => (end > server ? end - 1 : end));
    return [from as number, to as number];
  };
  return amend(
    graph.n - 1,
    graph.edges.filter((edge) => !edge.includes(server)).map(renumber),
    orphans.filter((from) => !groups.membersOf(heir).includes(from)).map((from) => renumber([from, heir])),
  );
}
