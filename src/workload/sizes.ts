import { z } from "zod";
import { InputError, unknownName } from "../runtime/errors.js";
import { byteSize, parseOptions, type TextOption } from "../runtime/options.js";
import type { Random } from "../runtime/random.js";

/** What one packet can be. A heavy tail is cut here, unless `max` cuts it sooner. */
export const LARGEST_BYTES = 2 ** 31;

export function contentSize(): TextOption<number> {
  return byteSize().refine((bytes) => bytes <= LARGEST_BYTES, "must be at most 2GiB");
}

const common = { kind: z.string(), mean: contentSize().optional() };
const LAWS = {
  fixed: common,
  lognormal: { ...common, sigma: z.number().min(0).max(5).default(1), max: contentSize().optional() },
  pareto: { ...common, shape: z.number().gt(1).max(100).default(2), max: contentSize().optional() },
};

/** The law by which contents get their sizes. It is plain data, so that two can be compared. */
export interface Sizes {
  readonly meanBytes: number;
  readonly maxBytes: number;
  /** The standard deviation of a lognormal size's logarithm. */
  readonly sigma?: number | undefined;
  /** The exponent of a Pareto law's tail. */
  readonly shape?: number | undefined;
}

/** Reads `10kB`, `pareto` or `{ kind: lognormal, mean: 10kB }`. The mean is `usualBytes` unless it is given. */
export function readSizes(written: string | number | Record<string, unknown>, usualBytes: number): Sizes {
  if (typeof written !== "object") {
    const isWord = /^\s*[a-z]/i.test(String(written));
    try {
      return readSizes(isWord ? { kind: written } : { kind: "fixed", mean: written }, usualBytes);
    } catch (error) {
      // The scenario has no such keys to point at.
      throw error instanceof InputError ? new InputError(error.reason) : error;
    }
  }
  const { kind } = written;
  if (kind === undefined) throw new InputError(`needs a kind: ${Object.keys(LAWS).join(", ")}`);
  if (typeof kind !== "string" || !Object.hasOwn(LAWS, kind))
    throw new InputError(unknownName("kind", String(kind), Object.keys(LAWS)), { path: ["kind"] });
  const law: { mean?: number | undefined; max?: number | undefined; sigma?: number; shape?: number } =
    parseOptions(LAWS[kind as keyof typeof LAWS], written);
  const { mean: meanBytes = usualBytes, max: maxBytes = LARGEST_BYTES, sigma, shape } = law;
  if (meanBytes > maxBytes)
    throw new InputError(`its mean of ${meanBytes} bytes is above its max of ${maxBytes}`);
  return { meanBytes, maxBytes, sigma, shape };
}

/** A draw from the Pareto law with a mean of 1. */
export function pareto(random: Random, shape: number): number {
  return ((shape - 1) / shape) * Math.exp(random.exponential(1 / shape));
}

/** A draw from the lognormal law with a mean of 1, by Box and Muller's transform. */
function lognormal(random: Random, sigma: number): number {
  const normal = Math.sqrt(random.exponential(2)) * Math.cos(2 * Math.PI * random.float());
  return Math.exp(sigma * normal - sigma ** 2 / 2);
}

export function drawBytes({ meanBytes, maxBytes, sigma, shape }: Sizes, random: Random): number {
  const factor = shape ? pareto(random, shape) : sigma ? lognormal(random, sigma) : 1;
  return Math.min(Math.round(meanBytes * factor), maxBytes);
}
