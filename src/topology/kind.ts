import { z } from "zod";
import type { LinkProperties } from "../link/properties.js";
import { checkDeclaration, type Declaration, type Definition, define } from "../runtime/definition.js";
import {
  bandwidth,
  duration,
  type NoOptions,
  nodeId,
  type OptionsOut,
  parseOptions,
  probability,
  type Shape,
} from "../runtime/options.js";
import type { Random } from "../runtime/random.js";
import type { Topology } from "./topology.js";

export interface TopologyContext {
  /** For generators that draw at random. */
  readonly random: Random;
  /** Where a file named in a scenario lies. */
  resolve(path: string): string;
}

export interface TopologyDeclaration<S extends Shape> extends Declaration<S> {
  create(options: OptionsOut<S>, context: TopologyContext): Topology;
}

/** A way of making topologies, which scenarios choose by `topology.kind`. */
export interface TopologyKind<S extends Shape = Shape> extends Definition<S> {
  readonly kind: "topology";
  create(context: TopologyContext): Topology;
}

export function defineTopology<S extends Shape = NoOptions>(
  declaration: TopologyDeclaration<S>,
): TopologyKind<S> {
  checkDeclaration("topology", declaration, ["create"]);
  return define("topology", declaration, {
    create(this: TopologyKind<S>, context: TopologyContext) {
      return declaration.create(parseOptions(this.options, this.given) as OptionsOut<S>, context);
    },
  });
}

/** The ways in which a link can mistreat packets. */
export const impairmentOptions = {
  loss: probability().optional().describe("The chance that a link loses a packet."),
  jitter: duration().optional().describe("Each packet takes up to this much longer, which reorders them."),
  duplicate: probability().optional().describe("The chance that a link delivers a packet twice."),
};

/** The options that set every link of a topology. */
export const linkOptions = {
  linkDelay: duration().optional().describe("Each link's one-way delay; 2ms where nothing else gives one."),
  bandwidth: bandwidth()
    .optional()
    .describe("Each link's bandwidth; unlimited where nothing else gives one."),
  queue: z
    .int()
    .min(0)
    .optional()
    .describe("Packets that may wait at a link of limited bandwidth; 100 if absent."),
  ...impairmentOptions,
};

export function routersOrAll(): z.ZodType<string[] | "all", readonly (string | number)[] | "all"> {
  return z.union([z.array(nodeId()).min(1), z.literal("all")], {
    error: "must be a list of routers, such as [r1, r2], or all",
  });
}

export const hostOptions = {
  producers: z.array(nodeId()).min(1).optional().describe("The routers at which producers attach."),
  originDelay: duration()
    .optional()
    .describe("Puts each producer behind a link of this delay; Icarus takes 34ms."),
  consumers: routersOrAll().optional().describe("The routers at which consumers attach, or all."),
};

export function linkDetailsOf(options: Partial<OptionsOut<typeof linkOptions>>): Partial<LinkProperties> {
  return {
    delayMs: options.linkDelay,
    bandwidthBps: options.bandwidth,
    queuePackets: options.queue,
    loss: options.loss,
    jitterMs: options.jitter,
    duplicate: options.duplicate,
  };
}
