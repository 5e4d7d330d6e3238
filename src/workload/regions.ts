import { z } from "zod";
import { InputError, quote, unknownName } from "../runtime/errors.js";
import { nodeId, type OptionsOut, parseOptions, probability } from "../runtime/options.js";

export const regionOptions = {
  regions: z
    .union([z.int().min(1), z.array(z.unknown()).min(1)])
    .optional()
    .describe(
      "Each ranks the contents in its own way: a number of equal groups, or lists of consumers' routers.",
    ),
  locality: probability()
    .optional()
    .describe("The share of requests that follow the region's ranks, and not the common ones; 1 if absent."),
};

/** Checked apart, since an error within a union would not say where it lies. */
const listedRegions = { regions: z.array(z.array(nodeId()).min(1)) };

/** Consumers that share a taste. */
export interface Region {
  /** Indices into the workload's consumers. */
  readonly consumers: readonly number[];
  /** How far into the catalogue its ranks start. */
  readonly offset: number;
}

/** One of `parts` equal runs of a list, so that neighbours, such as the pages of one folder, stay together. */
export function shareOf<T>(items: readonly T[], part: number, parts: number): T[] {
  const edge = (at: number): number => Math.ceil((at * items.length) / parts);
  return items.slice(edge(part), edge(part + 1));
}

function groupsOf(regions: number | unknown[], nodes: readonly string[]): number[][] {
  const all = [...nodes.keys()];
  if (typeof regions === "number") {
    if (regions > nodes.length)
      throw new InputError(`must be at most ${nodes.length}, the number of consumers`, { path: ["regions"] });
    return Array.from({ length: regions }, (_, region) => shareOf(all, region, regions));
  }
  const free = new Map<string, number[]>();
  for (const [consumer, node] of nodes.entries()) free.set(node, [...(free.get(node) ?? []), consumer]);
  return parseOptions(listedRegions, { regions }).regions.map((members, region) =>
    members.flatMap((node, index) => {
      const consumers = free.get(node);
      if (free.delete(node)) return consumers as number[];
      const reason = nodes.includes(node)
        ? `${quote(node)} is named twice`
        : unknownName("consumer", node, nodes);
      throw new InputError(reason, { path: ["regions", region, index] });
    }),
  );
}

/** The regions' favourites lie evenly through the catalogue, apart from each other and from the common ones. */
export function readRegions(
  { regions, locality }: OptionsOut<typeof regionOptions>,
  nodes: readonly string[],
  contents: number,
): Region[] {
  if (regions === undefined) {
    if (locality !== undefined) throw new InputError("needs regions", { path: ["locality"] });
    return [];
  }
  const groups = groupsOf(regions, nodes);
  if (groups.length >= contents)
    throw new InputError(`must be fewer than the ${contents} contents`, { path: ["regions"] });
  return groups.map((consumers, region) => ({
    consumers,
    offset: Math.floor((contents * (region + 1)) / (groups.length + 1)),
  }));
}
