import { z } from "zod";
import { canonicalItem, checkProgrammeSize } from "../../packet/programme.js";
import { InputError, quote, under, unknownName } from "../../runtime/errors.js";
import { type OptionsOut, parseOptions, probability } from "../../runtime/options.js";
import { AccessProfile, EMPTY_ROW, Row } from "./profile.js";
import { Exponential, Histogram, type ThinkTime, Triangular } from "./think-time.js";

/** Sums may be this far from 1, which lets three thirds be written as 0.333. They are then scaled to 1. */
const SUM_TOLERANCE = 0.0015;

const slots = z.number().min(0).max(1e9);
const kind = z.enum(["triangular", "uniform", "exponential", "fixed", "histogram"]);
const thinkKeys = {
  triangular: { kind, mean: slots, spread: slots.positive() },
  uniform: { kind, min: slots, max: slots },
  exponential: { kind, mean: slots.positive() },
  fixed: { kind, mean: slots },
  histogram: { kind, edges: z.array(slots).min(2), weights: z.array(z.number().min(0).max(1e15)).min(1) },
};

function readHistogram({ edges, weights }: OptionsOut<typeof thinkKeys.histogram>): Histogram {
  if (edges.some((edge, i) => edge < (edges[i - 1] ?? 0)))
    throw new InputError("must not fall", { path: ["edges"] });
  if (weights.length !== edges.length - 1 || weights.every((weight) => weight === 0))
    throw new InputError(`needs ${edges.length - 1}, one for each bin, and not all 0`, { path: ["weights"] });
  return new Histogram(edges, weights);
}

/** Reads a distribution such as `{ kind: triangular, mean: 50, spread: 30 }`, in slots. */
export function readThinkTime(written: Readonly<Record<string, unknown>>): ThinkTime {
  const chosen = parseOptions({ kind }, { kind: written.kind }).kind;
  if (chosen === "histogram") return readHistogram(parseOptions(thinkKeys.histogram, written));
  if (chosen === "uniform") {
    const { min, max } = parseOptions(thinkKeys.uniform, written);
    if (max < min) throw new InputError(`must be at least min, which is ${min}`, { path: ["max"] });
    return new Histogram([min, max], [1]);
  }
  if (chosen === "triangular") {
    const { mean, spread } = parseOptions(thinkKeys.triangular, written);
    if (spread > mean)
      throw new InputError(`must be at most the mean, which is ${mean}`, { path: ["spread"] });
    return new Triangular(mean, spread);
  }
  const { mean } = parseOptions(thinkKeys[chosen], written);
  return chosen === "fixed" ? new Histogram([mean, mean], [1]) : new Exponential(mean);
}

const mapping = z.record(z.string(), z.unknown());
const successorKeys = { chance: probability(), think: mapping.optional() };
const profileKeys = {
  access: z.record(z.string(), probability()),
  next: z.record(z.string(), mapping).optional(),
  think: mapping.optional(),
  end: probability().default(0),
  rate: z.number().positive().max(1e6).default(0.1),
};

function sumNearOne(chances: readonly number[]): number {
  const sum = chances.reduce((total, chance) => total + chance, 0);
  if (Math.abs(sum - 1) <= SUM_TOLERANCE) return sum;
  throw new InputError(`the probabilities add up to ${Number(sum.toPrecision(6))}, not 1`);
}

/** A mapping's entries by item index. `indices` holds the items that there are. */
function byItem<T, U>(
  written: Readonly<Record<string, T>>,
  indices: ReadonlyMap<string, number>,
  read: (value: T) => U,
): Map<number, U> {
  const values = new Map<number, U>();
  for (const [name, value] of Object.entries(written)) {
    under([name], () => {
      const item = indices.get(canonicalItem(name));
      if (item === undefined) throw new InputError(unknownName("item", name, indices.keys()));
      if (values.has(item)) throw new InputError(`item ${quote(name)} is listed twice`);
      values.set(item, read(value));
    });
  }
  return values;
}

function readRow(
  written: Readonly<Record<string, unknown>>,
  indices: ReadonlyMap<string, number>,
  usual: ThinkTime,
): Row {
  const successors = byItem(written, indices, (value) => {
    const { chance, think } = parseOptions(
      successorKeys,
      typeof value === "object" ? value : { chance: value },
    );
    return { chance, think: think ? under(["think"], () => readThinkTime(think)) : usual };
  });
  const sum = sumNearOne(Array.from(successors.values(), ({ chance }) => chance));
  return new Row(
    Array.from(successors, ([item, { chance, think }]) => ({ item, chance: chance / sum, think })),
  );
}

/**
 * Reads a profile as a user writes it. Its items are `known`, if given, and else those under `access`. Throws
 * an InputError with the key at fault.
 */
export function readProfile(written: unknown, known?: readonly string[]): AccessProfile {
  const { access: given, next, think, end, rate } = parseOptions(profileKeys, written);
  const items = known ?? Object.keys(given).map((name) => under(["access", name], () => canonicalItem(name)));
  checkProgrammeSize(items.length, 0);
  const indices = new Map(items.map((item, index) => [item, index]));
  const chances = under(["access"], () => byItem(given, indices, (chance) => chance));
  const sum = under(["access"], () => sumNearOne([...chances.values()]));
  const access = items.map((_, item) => (chances.get(item) ?? 0) / sum);
  const usual = think ? under(["think"], () => readThinkTime(think)) : new Exponential(1 / rate);
  if (!next) return AccessProfile.independent(items, access, rate, usual, end);
  const rows = under(["next"], () => byItem(next, indices, (row) => readRow(row, indices, usual)));
  return new AccessProfile({
    items,
    access,
    rows: items.map((_, item) => rows.get(item) ?? EMPTY_ROW),
    end,
    rate,
  });
}

/** A strategy's option `profile`. The code gets undefined if the profile is to be learned. */
export const profileOption = z
  .unknown()
  .transform((written, context): AccessProfile | undefined => {
    if (written instanceof AccessProfile) return written;
    if (written === "learned") return undefined;
    try {
      if (typeof written === "string")
        throw new InputError(`must be "learned" or a mapping, not ${quote(written)}`);
      return readProfile(written);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: "custom", message: error.reason, path: [...(error.place.path ?? [])] });
      return z.NEVER;
    }
  })
  .optional()
  .describe(
    "The client's demand: learned, or { access, next, think, end, rate }. If absent, the workload's, or else learned.",
  );
