import { z } from "zod";
import { DEFAULT_RETRIES, DEFAULT_TIMEOUT_MS } from "../../app/consumer.js";
import { DEFAULT_PAYLOAD_BYTES } from "../../emulator/options.js";
import { cacheKeys, nameOption, routerKeys } from "../../input/router-settings.js";
import { DEFAULT_LIFETIME_MS } from "../../packet/packets.js";
import { byteSize, duration, nodeId, positiveDuration } from "../../runtime/options.js";
import { UINT32_MAX } from "../../runtime/units.js";
import { storeSize } from "./stores.js";

/** A scenario's top level. What a plug-in governs is checked against that plug-in's own options. */
export const scenarioKeys = {
  topology: z.record(z.string(), z.unknown()).describe("{ kind, ...options }, or { file, ...options }."),
  strategy: z
    .unknown()
    .default("lce")
    .describe("A name, or { name, ...options }, or a list of those to compare."),
  cache: z
    .strictObject({
      ...cacheKeys,
      size: storeSize()
        .optional()
        .describe(`${cacheKeys.size.description} Or a share of the catalogue, such as 1%.`),
      nodes: z.record(z.string(), storeSize()).optional().describe("The size at particular routers, by id."),
    })
    .prefault({})
    .describe("Every router's store."),
  workload: z.unknown().default({}).describe("{ kind, ...options }, or a list of those to run together."),
  warmup: duration().prefault("0s").describe("Run this long before measuring."),
  duration: positiveDuration()
    .optional()
    .describe("Measure the requests issued for this long. Required, unless a trace is to run to its end."),
  interval: positiveDuration()
    .optional()
    .describe("Also report hit ratio and delay for each period of this length."),
  seed: z.int().default(1).describe("The same seed gives the same results."),
  wire: z
    .enum(["bytes", "objects"])
    .default("bytes")
    .describe("objects skips the codec: faster, same results."),
  faults: z.array(z.record(z.string(), z.unknown())).default([]).describe("What goes wrong, and when."),
  ...routerKeys,
  $schema: z.string().optional().describe("For editors; a run ignores it."),
};

/** The keys that every kind of workload takes. */
export const workloadKeys = {
  prefix: nameOption().prefault("/content").describe("The prefix of the names."),
  producers: z
    .array(nodeId())
    .min(1)
    .optional()
    .describe("Where the prefix is published; the topology's producers if absent."),
  consumers: z
    .array(nodeId())
    .min(1)
    .optional()
    .describe("Whose consumers ask; all of the topology's if absent."),
  payload: byteSize()
    .refine((bytes) => bytes <= 2 ** 31, "must be at most 2GiB")
    .prefault(DEFAULT_PAYLOAD_BYTES)
    .describe("The size of each content."),
  freshness: duration()
    .refine((ms) => ms <= UINT32_MAX, "must be at most 49 days")
    .optional()
    .describe("Data goes stale after this long in stores, and consumers ask for fresh Data."),
  retries: z
    .int()
    .min(0)
    .max(1000)
    .default(DEFAULT_RETRIES)
    .describe("How many times a consumer asks again."),
  timeout: positiveDuration()
    .prefault(`${DEFAULT_TIMEOUT_MS / 1000}s`)
    .describe("How long it waits before each."),
  lifetime: positiveDuration()
    .refine((ms) => ms <= UINT32_MAX, "must be at most 49 days")
    .prefault(`${DEFAULT_LIFETIME_MS / 1000}s`)
    .describe("How long routers keep an Interest."),
};
