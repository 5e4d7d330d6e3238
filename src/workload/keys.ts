import { z } from "zod";
import type { WindowChoice } from "../app/pipeline.js";
import { DEFAULT_RETRIES, DEFAULT_TIMEOUT_MS } from "../app/request.js";
import { DEFAULT_PAYLOAD_BYTES } from "../emulator/options.js";
import type { Mapping } from "../input/document.js";
import { nameOption } from "../input/router-settings.js";
import { DEFAULT_LIFETIME_MS } from "../packet/packets.js";
import { InputError, messageOf, quote } from "../runtime/errors.js";
import {
  duration,
  nodeId,
  positiveDuration,
  type Shape,
  type TextOption,
  textOption,
} from "../runtime/options.js";
import { parseDurationMs, UINT32_MAX } from "../runtime/units.js";
import { routersOrAll } from "../topology/kind.js";
import { contentSize } from "./sizes.js";

function parseTimeout(text: string): number | "rtt" {
  if (text.trim().toLowerCase() === "rtt") return "rtt";
  let ms: number;
  try {
    ms = parseDurationMs(text);
  } catch (error) {
    throw new InputError(`${messageOf(error)}; it may also be rtt`);
  }
  if (ms === 0) throw new InputError("must be longer than 0");
  return ms;
}

export const MAX_WINDOW = 1_000_000;
const MAX_CHUNKS = 10_000_000;

function countOr<const Word extends string>(words: readonly Word[], most: number): TextOption<Word | number> {
  return textOption((text) => {
    const plain = text.trim().toLowerCase();
    if (words.includes(plain as Word)) return plain as Word;
    if (/^\d+$/.test(plain) && Number(plain) >= 1 && Number(plain) <= most) return Number(plain);
    throw new InputError(
      `must be ${words.join(", ")} or a whole number from 1 to ${most}, not ${quote(text)}`,
    );
  });
}

export function windowOption(): TextOption<WindowChoice> {
  return countOr(["aimd", "cubic"], MAX_WINDOW);
}

/** A workload may declare an option with one of these names, which then keeps its own meaning. */
const yieldingKeys = {
  spread: z
    .boolean()
    .default(false)
    .describe("Each content is at one of the producers, chosen at random, and not at all of them."),
  start: duration().prefault("0s").describe("When it begins, from the start of the run."),
  stop: duration().optional().describe("When it makes no more requests; the end of the run if absent."),
  chunks: countOr(["auto"], MAX_CHUNKS)
    .optional()
    .describe("Each content is this many packets; with auto, as many of size payload as it needs."),
  window: windowOption()
    .optional()
    .describe("How many of a content's chunks are asked for at once: a number, cubic, or aimd if absent."),
  sizes: z
    .union([z.string(), z.number(), z.record(z.string(), z.unknown())])
    .optional()
    .describe(
      "Of whole contents: 1MB, { kind: lognormal, mean, sigma, max } or { kind: pareto, mean, shape, max }.",
    ),
};

/** The keys that every kind of workload takes. */
export const workloadKeys = {
  prefix: nameOption().prefault("/content").describe("The prefix of the names."),
  producers: z
    .array(nodeId())
    .min(1)
    .optional()
    .describe("Where the prefix is published; the topology's producers if absent."),
  consumers: routersOrAll()
    .optional()
    .describe(
      "Whose consumers ask, or all for every router that can reach a producer; the topology's if absent.",
    ),
  payload: contentSize()
    .prefault(DEFAULT_PAYLOAD_BYTES)
    .describe("The size of each content, or of each chunk."),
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
  timeout: textOption(parseTimeout)
    .prefault(`${DEFAULT_TIMEOUT_MS / 1000}s`)
    .describe("How long it waits before each; rtt follows the measured round trips, with back-off."),
  lifetime: positiveDuration()
    .refine((ms) => ms <= UINT32_MAX, "must be at most 49 days")
    .prefault(`${DEFAULT_LIFETIME_MS / 1000}s`)
    .describe("How long routers keep an Interest."),
  ...yieldingKeys,
};

/** Whether the value has a type that only the common key takes, as `start: 10s` where the own `start` is a chance. */
function isOnlyFor(common: Shape[string], own: Shape[string], value: unknown): boolean {
  const code = z.safeParse(own, value).error?.issues[0]?.code;
  return (code === "invalid_type" || code === "invalid_union") && z.safeParse(common, value).success;
}

/** Splits what a scenario says of a workload that declares `options`. The parts may overlap; unknown keys are its own. */
export function splitKeys(options: Shape, given: Mapping): { common: Mapping; own: Mapping } {
  const common: Record<string, unknown> = {};
  const own: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    const declared = Object.hasOwn(options, key) ? options[key] : undefined;
    const rival = declared && Object.hasOwn(yieldingKeys, key) ? (yieldingKeys as Shape)[key] : undefined;
    const onlyCommon = declared && rival && isOnlyFor(rival, declared, value);
    const shared = Object.hasOwn(workloadKeys, key);
    if (declared ? !onlyCommon : !shared) own[key] = value;
    if (shared && (!rival || onlyCommon)) common[key] = value;
  }
  return { common, own };
}

/** All that a scenario may say of a workload that declares `options`. */
export function allKeys(options: Shape): Shape {
  const either = Object.entries(yieldingKeys).flatMap(([key, common]) =>
    options[key] ? [[key, z.union([options[key], common]).optional()]] : [],
  );
  return { ...options, ...workloadKeys, ...Object.fromEntries(either) };
}
