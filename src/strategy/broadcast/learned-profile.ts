import { EMPTY_ROW, type Profile, Row } from "./profile.js";
import { Histogram, lastAtMost } from "./think-time.js";

/** Bins of think time in slots, each about a tenth wider than the one before, up to about 2 million. */
const EDGES = Array.from({ length: 129 }, (_, bin) => 10 * (1.1 ** bin - 1));
/** A row that is full forgets its rarest successor, which bounds the memory by the number of items. */
const MAX_SUCCESSORS = 256;

/** A profile made of the client's own requests so far: their frequencies, their pairs and their think times. */
export class LearnedProfile implements Profile {
  /** The number of requests seen. */
  version = 0;
  rate = 0;
  private readonly counts: Float64Array;
  private readonly pairs = new Map<number, Map<number, number>>();
  private readonly rows: (Row | undefined)[];
  /** A pair of items is seen too seldom to have a distribution of its own, so all share this. */
  private readonly think: Histogram;
  private readonly thinkCounts = EDGES.slice(1).map(() => 0);
  private last: number | undefined = undefined;

  constructor(
    items: number,
    private readonly startSlot: number,
  ) {
    this.counts = new Float64Array(items);
    this.rows = new Array<Row | undefined>(items).fill(EMPTY_ROW);
    // Until a think time is seen, the next request is taken to come at once.
    this.think = new Histogram(EDGES, this.thinkCounts.with(0, 1));
  }

  get meanThinkSlots(): number {
    return this.think.meanSlots;
  }

  access(item: number): number {
    return (this.counts[item] as number) / Math.max(1, this.version);
  }

  share(item: number): number {
    return this.access(item);
  }

  row(item: number): Row {
    this.rows[item] ??= this.buildRow(item);
    return this.rows[item];
  }

  asked(item: number, slot: number, thinkSlots: number | undefined): void {
    this.version++;
    this.rate = this.version / Math.max(1, slot - this.startSlot);
    this.counts[item] = (this.counts[item] as number) + 1;
    if (this.last !== undefined) this.countPair(this.last, item);
    this.last = item;
    if (thinkSlots === undefined) return;
    const bin = Math.min(lastAtMost(EDGES, Math.max(0, thinkSlots)), this.thinkCounts.length - 1);
    this.thinkCounts[bin] = (this.thinkCounts[bin] as number) + 1;
    this.think.weigh(this.thinkCounts);
  }

  private countPair(first: number, second: number): void {
    const seen = this.pairs.get(first) ?? new Map<number, number>();
    if (seen.size >= MAX_SUCCESSORS && !seen.has(second)) {
      const [rarest] = [...seen].reduce((least, pair) => (pair[1] < least[1] ? pair : least));
      seen.delete(rarest);
    }
    this.pairs.set(first, seen.set(second, (seen.get(second) ?? 0) + 1));
    this.rows[first] = undefined;
  }

  private buildRow(first: number): Row {
    const seen = [...(this.pairs.get(first) ?? [])];
    const total = seen.reduce((sum, [, count]) => sum + count, 0);
    return new Row(seen.map(([item, count]) => ({ item, chance: count / total, think: this.think })));
  }
}
