import { z } from "zod";
import { override, PLAIN_LINK } from "../link/properties.js";
import { extend } from "../runtime/extend.js";
import { type OptionsIn, type OptionsOut, parseOptions } from "../runtime/options.js";
import { withHosts } from "./hosts.js";
import { defineTopology, hostOptions, linkDetailsOf, linkOptions, type TopologyKind } from "./kind.js";
import { checkSize, type Topology, type TopologyNode } from "./topology.js";

const shared = { ...linkOptions, ...hostOptions };

interface Shape {
  readonly nodes: TopologyNode[];
  /** Pairs of indices into `nodes`. */
  readonly pairs: [number, number][];
  /** Where consumers attach by default. The producer's default is the first node. */
  readonly edge: TopologyNode[];
}

/** Generated topologies hang their hosts on links, as the CCD paper does. */
function assemble({ nodes, pairs, edge }: Shape, options: OptionsOut<typeof shared>): Topology {
  const link = override(PLAIN_LINK, linkDetailsOf(options));
  const idOf = (index: number): string => nodes[index]?.id ?? "";
  const links = pairs.map(([a, b]) => extend(link, { metric: 1, a: idOf(a), b: idOf(b) }));
  const { producers = [idOf(0)], consumers = edge.map(({ id }) => id) } = options;
  const topology = withHosts({ nodes, links, notices: [] }, { producers, consumers });
  const originLink = override(link, { delayMs: options.originDelay });
  return {
    ...topology,
    producers: topology.producers.map(({ node }) => ({ node, link: originLink })),
    consumers: topology.consumers.map(({ node }) => ({ node, link })),
  };
}

const treeOptions = {
  levels: z.int().min(1).describe("Levels of routers, the root included."),
  fanout: z.int().min(1).default(2).describe("Children of each inner router."),
  ...shared,
};

function buildTree(options: OptionsOut<typeof treeOptions>): Topology {
  const { levels, fanout } = options;
  checkSize(fanout === 1 ? levels : (fanout ** levels - 1) / (fanout - 1), 0);
  const nodes: TopologyNode[] = [];
  const leaves = fanout ** (levels - 1);
  for (let level = 0; level < levels; level++) {
    const width = fanout ** level;
    for (let i = 0; i < width; i++) {
      nodes.push({ id: `r${nodes.length + 1}`, x: ((i + 0.5) * leaves) / width, y: levels - level });
    }
  }
  const pairs = nodes.slice(1).map((_, i): [number, number] => [Math.floor(i / fanout), i + 1]);
  return assemble({ nodes, pairs, edge: nodes.slice(-leaves) }, options);
}

const lineOptions = { routers: z.int().min(1).describe("Routers in the line."), ...shared };

function buildLine(options: OptionsOut<typeof lineOptions>): Topology {
  return buildTree({ ...options, levels: options.routers, fanout: 1 });
}

const gridOptions = {
  rows: z.int().min(1).describe("Rows of routers."),
  columns: z.int().min(1).describe("Columns of routers."),
  ...shared,
};

function buildGrid(options: OptionsOut<typeof gridOptions>): Topology {
  const { rows, columns } = options;
  checkSize(rows * columns, 2 * rows * columns - rows - columns);
  const nodes: TopologyNode[] = [];
  const pairs: [number, number][] = [];
  for (let index = 0; index < rows * columns; index++) {
    nodes.push({ id: `r${index + 1}`, x: index % columns, y: rows - Math.floor(index / columns) });
    if (index % columns > 0) pairs.push([index - 1, index]);
    if (index >= columns) pairs.push([index - columns, index]);
  }
  return assemble({ nodes, pairs, edge: nodes }, options);
}

/** Routers r1, r2, ... level by level, with the producer above r1 and a consumer below each leaf. */
export function tree(options: OptionsIn<typeof treeOptions>): Topology {
  return buildTree(parseOptions(treeOptions, options));
}

/** Routers r1, r2, ... in a row, with the producer at r1 and a consumer at the far end. */
export function line(options: OptionsIn<typeof lineOptions>): Topology {
  return buildLine(parseOptions(lineOptions, options));
}

/** Routers r1, r2, ... row by row, with the producer at r1 and a consumer at each. */
export function grid(options: OptionsIn<typeof gridOptions>): Topology {
  return buildGrid(parseOptions(gridOptions, options));
}

export const generatorKinds: readonly TopologyKind[] = [
  defineTopology({
    name: "tree",
    description: "Routers r1, r2, ... level by level; the producer above r1, a consumer below each leaf.",
    options: treeOptions,
    create: buildTree,
  }),
  defineTopology({
    name: "line",
    description: "Routers r1, r2, ... in a row; the producer at r1, a consumer at the far end.",
    options: lineOptions,
    create: buildLine,
  }),
  defineTopology({
    name: "grid",
    description: "Routers r1, r2, ... row by row; the producer at r1, a consumer at each.",
    options: gridOptions,
    create: buildGrid,
  }),
];
