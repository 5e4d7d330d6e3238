import { sumOf } from "../metric/statistics.js";
import { InputError } from "../runtime/errors.js";
import { counted } from "../runtime/text.js";
import { betweenness } from "../topology/betweenness.js";
import type { Graph } from "../topology/graph.js";

export const PLACEMENTS = ["even", "degree", "betweenness"] as const;

export interface Budget {
  readonly entries: number;
  readonly placement: (typeof PLACEMENTS)[number];
  /** The sizes that particular routers were given, by id. They come out of the total. */
  readonly fixed: Readonly<Record<string, number>>;
  /** The routers that have consumers. */
  readonly asking: ReadonlySet<string>;
}

function weightsOf(graph: Graph, placement: Budget["placement"]): number[] {
  if (placement === "betweenness") return betweenness(graph, []);
  return graph.edges.map((edges) => (placement === "degree" ? edges.length : 1));
}

/** Whole numbers that sum to `total`, by the largest remainders. Among equal ones, the earlier gets the entry. */
function apportion(total: number, weights: readonly number[]): number[] {
  const sum = sumOf(weights);
  const exact = weights.map((weight) => (total * weight) / sum);
  const parts = exact.map(Math.floor);
  const byRemainder = [...exact.keys()].sort(
    (a, b) => ((exact[b] as number) % 1) - ((exact[a] as number) % 1),
  );
  for (const index of byRemainder.slice(0, total - sumOf(parts))) (parts[index] as number)++;
  return parts;
}

/** The size of each store, by id. A router that no consumer can reach gets no share. */
export function shareOut(budget: Budget, graph: Graph, notices: string[]): Record<string, number> {
  const { entries, placement, fixed, asking } = budget;
  const idOf = (router: number): string => graph.map.nodes[router]?.id as string;
  const routers = graph
    .components()
    .filter((members) => members.some((router) => asking.has(idOf(router))))
    .flat()
    .filter((router) => !Object.hasOwn(fixed, idOf(router)));
  const left = entries - sumOf(Object.values(fixed));
  if (left < 0)
    throw new InputError(
      `is ${entries}, but the stores that are set one by one already hold ${entries - left}`,
    );
  if (routers.length === 0) {
    if (left > 0)
      notices.push(`every store is set by itself, which leaves ${left} of the cache budget unused`);
    return fixed;
  }
  const all = weightsOf(graph, placement);
  const weights = routers.map((router) => all[router] as number);
  if (sumOf(weights) === 0) {
    notices.push(`no router has a ${placement} above 0, so the cache budget is shared evenly`);
    weights.fill(1);
  }
  const sizes = apportion(left, weights);
  const [least, most] = [Math.min, Math.max].map((pick) => sizes.reduce((a, b) => pick(a, b)));
  if (least !== most)
    notices.push(
      `the cache budget of ${entries} gives ${counted(routers.length, "router")} from ${least} to ${most} entries each`,
    );
  return {
    ...Object.fromEntries(routers.map((router, index) => [idOf(router), sizes[index] as number])),
    ...fixed,
  };
}
