import { z } from "zod";
import { cacheKeys, nameOption, routerKeys } from "../input/router-settings.js";
import type { LinkProperties } from "../link/properties.js";
import { DEFAULT_MTU, MIN_MTU } from "../packet/fragment.js";
import { MAX_PACKET_BYTES } from "../packet/limits.js";
import {
  bandwidth,
  duration,
  nodeId,
  type OptionsOut,
  positiveDuration,
  probability,
  textOption,
} from "../runtime/options.js";
import { parseDurationMs } from "../runtime/units.js";
import { DEFAULT_LISTEN, parseAddress } from "./address.js";
import { groupKeys } from "./broadcast/multicast.js";
import { FORMATS } from "./format.js";
import { DEFAULT_KEEP_ALIVE_MS } from "./keep-alive.js";
import { ndnKeys } from "./ndn/config.js";
import type { NeighbourOptions } from "./neighbours.js";
import { DEFAULT_ON_DEMAND } from "./peers.js";

export const CONFIG_VERSION = 1;
export const DEFAULT_DAEMON_CACHE_SIZE = 10_000;
const LOG_LEVELS = ["silent", "error", "warn", "info", "debug", "trace"] as const;

const address = textOption(parseAddress);
export const mtuOption = z.int().min(MIN_MTU).max(MAX_PACKET_BYTES);

/** A shorter one would take the pauses of a healthy machine for silence. */
const LEAST_KEEP_ALIVE_MS = 100;
const keepAlive = z
  .preprocess(
    (value) => (typeof value === "boolean" ? (value ? `${DEFAULT_KEEP_ALIVE_MS}ms` : "off") : value),
    textOption((text) => text !== "off" && parseDurationMs(text)),
  )
  .refine(
    (ms) => ms === false || ms >= LEAST_KEEP_ALIVE_MS,
    `must be at least ${LEAST_KEEP_ALIVE_MS}ms, or false`,
  )
  .optional();

export const linkKeys = {
  delay: duration().optional(),
  bandwidth: bandwidth().optional(),
  queue: z.int().min(0).optional(),
  loss: probability().optional(),
  jitter: duration().optional(),
  duplicate: probability().optional(),
};

export const faceKeys = {
  address,
  name: nodeId().optional(),
  format: z.enum(FORMATS).optional(),
  role: z.enum(["router", "host"]).default("router"),
  local: z.boolean().default(false),
  trusted: z.boolean().default(true),
  mtu: mtuOption.optional(),
  link: z.strictObject(linkKeys).optional(),
  keepAlive,
  keyFile: z.string().min(1).optional(),
};

export const hopKeys = { via: nodeId(), cost: z.number().min(0).default(0) };
export const routeKeys = { prefix: nameOption(), ...hopKeys };

export const otherRouterHopKeys = { id: nodeId(), via: nodeId().optional(), cost: hopKeys.cost };
const otherRouterKeys = { ...otherRouterHopKeys, cache: z.boolean().default(true) };

/** A daemon's config file; docs/udp.md explains each key. */
export const daemonKeys = {
  version: textOption(String)
    .refine(
      (text) => text === String(CONFIG_VERSION),
      `must be ${CONFIG_VERSION}; a later one needs a later crumbnet`,
    )
    .optional(),
  id: nodeId().optional(),
  listen: z.preprocess((value) => [value ?? DEFAULT_LISTEN].flat(), z.array(address).min(1)),
  mtu: mtuOption.default(DEFAULT_MTU),
  faces: z.array(z.strictObject(faceKeys)).default([]),
  routes: z.array(z.strictObject(routeKeys)).default([]),
  routers: z.array(z.strictObject(otherRouterKeys)).optional(),
  multicast: z.array(z.strictObject(groupKeys)).default([]),
  strategy: z.unknown().default("lce"),
  cache: z.strictObject(cacheKeys).prefault({}),
  ...routerKeys,
  onDemand: z
    .strictObject({
      max: z.int().min(0).max(100_000).default(DEFAULT_ON_DEMAND.max),
      idle: positiveDuration().default(DEFAULT_ON_DEMAND.idleMs),
      lifetime: positiveDuration().default(DEFAULT_ON_DEMAND.lifetimeMs),
    })
    .prefault({}),
  keepAlive,
  pitShare: z.number().positive().max(1).optional(),
  ndn: z.strictObject(ndnKeys).optional(),
  control: z.union([z.string(), z.boolean()]).optional(),
  metrics: address.optional(),
  log: z.enum(LOG_LEVELS).optional(),
  seed: z.int().optional(),
};

/** What was not given is undefined, for `override` to pass over. */
export function shapeOf(link: OptionsOut<typeof linkKeys>): Partial<LinkProperties> {
  const { delay, bandwidth, queue, jitter, loss, duplicate } = link;
  return { delayMs: delay, bandwidthBps: bandwidth, queuePackets: queue, jitterMs: jitter, loss, duplicate };
}

export function neighbourOf({ link, keepAlive, ...face }: OptionsOut<typeof faceKeys>): NeighbourOptions {
  return { ...face, keepAliveMs: keepAlive, link: link && shapeOf(link) };
}
