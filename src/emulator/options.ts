import type { Logger } from "pino";
import { z } from "zod";
import type { Produce } from "../app/producer.js";
import type { CacheOptions } from "../forwarder/forwarder.js";
import type { TableLimits } from "../forwarder/plane.js";
import type { Strategy } from "../forwarder/strategy.js";
import type { Name, NameLike } from "../packet/name.js";
import { probability } from "../runtime/options.js";
import type { Topology } from "../topology/topology.js";
import type { Wire } from "./link.js";

export const DEFAULT_PAYLOAD_BYTES = 1024;

/** A prefix and the producers that publish it. With several, each router's routes lead to the nearest. */
export interface OriginOptions {
  readonly prefix: NameLike;
  /** The routers at which it is published; by default those of all the topology's producers. */
  readonly nodes?: readonly string[] | undefined;
  /** The size of each content, which is counted but not carried; 1,024 by default. */
  readonly payloadBytes?: number | undefined;
  readonly freshnessMs?: number | undefined;
  /** Makes each Data packet instead, with real bytes if wanted. */
  readonly produce?: Produce | undefined;
}

export interface NetworkCacheOptions extends CacheOptions {
  /** The `size` at particular routers, by id. */
  readonly nodes?: Readonly<Record<string, number>> | undefined;
}

export interface NetworkOptions {
  readonly topology: Topology;
  /** `lce` by default. */
  readonly strategy?: Strategy | undefined;
  /** Other strategies for particular prefixes. */
  readonly strategies?: Readonly<Record<string, Strategy>> | undefined;
  /** Gives one router its own options for a strategy, which is the one chosen for `prefix`. */
  readonly customize?: ((strategy: Strategy, node: string, prefix: Name) => Strategy) | undefined;
  readonly cache?: NetworkCacheOptions | undefined;
  readonly limits?: Partial<TableLimits> | undefined;
  /** By default the topology's producers answer every name. */
  readonly origins?: readonly OriginOptions[] | undefined;
  /** 1 by default. */
  readonly seed?: number | undefined;
  /** "bytes" by default. */
  readonly wire?: Wire | undefined;
  readonly logger?: Logger | undefined;
}

const anything = z.unknown().optional();

function keysOf<T>(...keys: (keyof T & string)[]): z.ZodObject {
  return z.strictObject(Object.fromEntries(keys.map((key) => [key, anything])));
}

/** A misspelt key would silently leave a default in place. The values are checked where they are used. */
export const networkKeys = {
  ...keysOf<NetworkOptions>("strategy", "strategies", "logger").shape,
  topology: z.looseObject({}),
  cache: keysOf<NetworkCacheOptions>("size", "bytes", "policy", "nodes").optional(),
  limits: keysOf<TableLimits>("pit", "fib", "breadcrumbs", "deadNonces").optional(),
  origins: z
    .array(keysOf<OriginOptions>("prefix", "nodes", "payloadBytes", "freshnessMs", "produce"))
    .optional(),
  seed: z.number().optional(),
  wire: z.enum(["bytes", "objects"]).optional(),
};

export const impairmentKeys = {
  loss: probability().optional(),
  jitterMs: z.number().min(0).optional(),
  duplicate: probability().optional(),
};
