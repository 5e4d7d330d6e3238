import { z } from "zod";
import { override, PLAIN_LINK } from "../link/properties.js";
import { extend } from "../runtime/extend.js";
import { duration, type OptionsIn, type OptionsOut, parseOptions } from "../runtime/options.js";
import { defineTopology, linkDetailsOf, linkOptions, type TopologyKind } from "./kind.js";
import { checkSize, type Topology } from "./topology.js";

const options = {
  servers: z.int().min(1).describe("Cache servers."),
  ...linkOptions,
  originDelay: duration().prefault("50ms").describe("The delay between each server and the origin."),
};

function build(given: OptionsOut<typeof options>): Topology {
  const { servers } = given;
  checkSize(servers, (servers * (servers - 1)) / 2);
  const link = override(PLAIN_LINK, linkDetailsOf(given));
  const nodes = Array.from({ length: servers }, (_, i) => {
    const angle = (2 * Math.PI * i) / servers;
    return { id: `s${i}`, x: Math.sin(angle), y: Math.cos(angle) };
  });
  return {
    nodes,
    links: nodes.flatMap((a, i) =>
      nodes.slice(i + 1).map((b) => extend(link, { metric: 1, a: a.id, b: b.id })),
    ),
    producers: nodes.map(({ id }) => ({ node: id, link: { ...link, delayMs: given.originDelay } })),
    consumers: nodes.map(({ id }) => ({ node: id })),
    notices: [],
  };
}

/** Servers s0, s1, ... that can each reach every other and the origin directly, as hosts of an IP network can. */
export function cacheServers(given: OptionsIn<typeof options>): Topology {
  return build(parseOptions(options, given));
}

export const cacheServersKind: TopologyKind = defineTopology({
  name: "cache-servers",
  description: "Servers s0, s1, ... each with a consumer, and a link to every other and to the origin.",
  options,
  create: build,
});
