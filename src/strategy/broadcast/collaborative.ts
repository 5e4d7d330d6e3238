import { z } from "zod";
import type { Strategy } from "../../forwarder/strategy.js";
import { type OptionsOut, probability } from "../../runtime/options.js";
import { type BroadcastOptions, defineBroadcastStrategy } from "./define.js";
import { pixValue } from "./pix.js";
import { type Client, QueryResult, type Valuer } from "./valuer.js";

const options = {
  warmup: z
    .number()
    .min(0)
    .default(50)
    .describe("T: the slots for which a new copy is valued by the earlier failures."),
  memory: probability().default(0.02).describe("x: the weight of the old α at each update."),
  admit: probability().default(1).describe("The chance that the item on air is considered at all."),
};

type Settings = OptionsOut<typeof options> & { readonly download: number };

// One item's numbers lie side by side, since a flood touches them at every peer. The counts come first, in the
// order of QueryResult.
const SINCE = 3;
const FAILED_BEFORE = 4;
const ALPHA = 5;
const STRIDE = 6;

/** Equations 2 to 5. For its first cycle a peer values items as PIX does, which is how the paper's stores start. */
export class CollaborativeValuer implements Valuer {
  private readonly numbers: Float64Array;
  private readonly startSlot: number;

  constructor(
    private readonly client: Client,
    private readonly settings: Settings,
  ) {
    const { items, cycleSlots } = client.programme;
    this.startSlot = client.slot + cycleSlots;
    this.numbers = new Float64Array(items.length * STRIDE);
    for (const item of items.keys()) this.numbers.set([this.startSlot, 0, 1], item * STRIDE + SINCE);
  }

  value(item: number): number {
    const { client } = this;
    if (this.filling) return pixValue(client, item);
    const { download, warmup } = this.settings;
    const own = client.profile.rate * client.profile.access(item);
    const halfPeriod = client.programme.periodSlots(item) / 2;
    if (client.holds(item)) {
      const young = client.slot - this.read(item, SINCE) < warmup;
      const served = young ? this.read(item, FAILED_BEFORE) : this.rate(item, QueryResult.connected);
      return own * halfPeriod + served * (halfPeriod - download);
    }
    const nearby = this.read(item, QueryResult.succeeded) + this.read(item, QueryResult.connected) > 0;
    return (
      own * (nearby ? download : halfPeriod) +
      this.rate(item, QueryResult.failed) * this.read(item, ALPHA) * halfPeriod
    );
  }

  considers(): boolean {
    return this.filling || this.settings.admit === 1 || this.client.random.chance(this.settings.admit);
  }

  onQuery(item: number, result: QueryResult, before: QueryResult | undefined, seenSlot: number): void {
    // The counts have restarted since this query was first counted.
    if (seenSlot < this.read(item, SINCE)) return;
    this.write(item, result, this.read(item, result) + 1);
    if (before !== undefined) this.write(item, before, this.read(item, before) - 1);
  }

  onStore(item: number): void {
    if (this.filling) return;
    this.write(item, FAILED_BEFORE, this.rate(item, QueryResult.failed));
    this.restart(item);
  }

  onDrop(item: number): void {
    if (this.filling) return;
    const { memory } = this.settings;
    const connected = this.rate(item, QueryResult.connected);
    const all = this.read(item, FAILED_BEFORE) + connected;
    if (all > 0) this.write(item, ALPHA, memory * this.read(item, ALPHA) + ((1 - memory) * connected) / all);
    this.restart(item);
  }

  private get filling(): boolean {
    return this.client.slot <= this.startSlot;
  }

  /** Queries a slot, since the item's counts restarted. */
  private rate(item: number, result: QueryResult): number {
    return this.read(item, result) / Math.max(1, this.client.slot - this.read(item, SINCE));
  }

  private restart(item: number): void {
    this.numbers.fill(0, item * STRIDE, item * STRIDE + SINCE);
    this.write(item, SINCE, this.client.slot);
  }

  private read(item: number, offset: number): number {
    return this.numbers[item * STRIDE + offset] as number;
  }

  private write(item: number, offset: number, value: number): void {
    this.numbers[item * STRIDE + offset] = value;
  }
}

/**
 * Maeda, Uchida, Hara and Nishio, "On a Collaborative Caching Strategy for Push-based Information Systems in
 * Peer-to-Peer Network".
 */
export const collaborative: Strategy<typeof options & BroadcastOptions> = defineBroadcastStrategy({
  name: "collaborative",
  description:
    "Broadcast: peers keep what saves the whole overlay most, judged by the queries that they see.",
  options,
  valuer: (client, settings) => new CollaborativeValuer(client, settings),
});
