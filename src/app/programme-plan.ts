import { z } from "zod";
import { canonicalItem, checkProgrammeSize } from "../packet/programme.js";
import { InputError, quote, under, unknownName } from "../runtime/errors.js";
import { type OptionsOut, textOption } from "../runtime/options.js";
import type { Random } from "../runtime/random.js";
import { shuffled } from "../runtime/shuffle.js";

const item = textOption(canonicalItem);

/** How the items are laid out in a cycle. With neither key, each is sent once, in a random order. */
export const planKeys = {
  disks: z
    .array(
      z.strictObject({
        speed: z.int().min(1).max(1000).describe("How many times a cycle each of its items is sent."),
        size: z.int().min(1).optional().describe("It takes this many of the items that no disk names."),
        items: z.array(item).min(1).optional().describe("It takes these items."),
      }),
    )
    .min(1)
    .max(100)
    .optional()
    .describe("Broadcast disks. One with neither size nor items takes all that are left."),
  order: z.array(item).min(1).optional().describe("The item of each slot."),
};

export type ProgrammePlan = OptionsOut<typeof planKeys>;
type Disks = NonNullable<ProgrammePlan["disks"]>;

/** The slots of one cycle for each name that a plan may use. A name that stands for several sends them in a row. */
export type Lineup = ReadonlyMap<string, readonly number[]>;

function find(lineup: Lineup, name: string): readonly number[] {
  const slots = lineup.get(name);
  if (!slots) throw new InputError(unknownName("item", name, lineup.keys()));
  return slots;
}

function requireAll(left: Iterable<string>): void {
  for (const name of left) throw new InputError(`item ${quote(name)} is never on air`);
}

/** Each disk's items: those that it names, or else the next of the others. */
function fillDisks(disks: Disks, lineup: Lineup): number[][] {
  const unnamed = new Set(lineup.keys());
  for (const [index, { size, items = [] }] of disks.entries()) {
    if (size && items.length > 0) throw new InputError("takes size or items, not both", { path: [index] });
    for (const [i, name] of items.entries()) {
      under([index, "items", i], () => {
        find(lineup, name);
        if (!unnamed.delete(name)) throw new InputError(`item ${quote(name)} is on a disk already`);
      });
    }
  }
  const left = [...unnamed];
  const filled = disks.map(({ items, size = Math.max(left.length, 1) }, index) => {
    if (!items && size > left.length)
      throw new InputError(`needs ${size} of the items, but ${left.length} are left`, { path: [index] });
    return (items ?? left.splice(0, size)).flatMap((name) => find(lineup, name));
  });
  requireAll(left);
  return filled;
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/**
 * Acharya's broadcast disks: each disk is cut into chunks, the slower the more, and a minor cycle sends one
 * chunk of each. Where a disk does not divide evenly, its chunks differ by one item; no slot stays empty.
 */
function spinDisks(disks: Disks, lineup: Lineup): number[] {
  const filled = fillDisks(disks, lineup);
  const slots = disks.reduce((sum, { speed }, index) => sum + speed * (filled[index] as number[]).length, 0);
  checkProgrammeSize(0, slots);
  let minorCycles = 1;
  for (const { speed } of disks) {
    minorCycles *= speed / greatestDivisor(minorCycles, speed);
    if (minorCycles > 100_000) throw new InputError("the speeds need a common multiple of at most 100000");
  }
  const order: number[] = [];
  for (let minor = 0; minor < minorCycles; minor++) {
    for (const [index, { speed }] of disks.entries()) {
      const items = filled[index] as number[];
      const chunks = minorCycles / speed;
      const edge = (chunk: number): number => Math.ceil((chunk * items.length) / chunks);
      order.push(...items.slice(edge(minor % chunks), edge((minor % chunks) + 1)));
    }
  }
  return order;
}

/** One cycle, as indices of items. Throws an InputError unless every item is on air. */
export function planOrder({ disks, order }: ProgrammePlan, lineup: Lineup, random: Random): number[] {
  if (disks && order) throw new InputError("takes disks or order, not both");
  if (disks) return under(["disks"], () => spinDisks(disks, lineup));
  if (!order) return shuffled([...lineup.values()], random).flat();
  return under(["order"], () => {
    const runs = order.map((name, slot) => under([slot], () => find(lineup, name)));
    const named = new Set(order);
    requireAll([...lineup.keys()].filter((name) => !named.has(name)));
    checkProgrammeSize(
      0,
      runs.reduce((sum, run) => sum + run.length, 0),
    );
    return runs.flat();
  });
}
