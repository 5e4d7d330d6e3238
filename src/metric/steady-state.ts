import type { Outcome } from "../app/consumer.js";
import { spreadOf } from "./statistics.js";

/** A series is judged by the means of this many equal stretches of time. */
export const BATCHES = 40;

export const STEADY_FIGURES = ["hitRatio", "meanDelayMs"] as const;
export type SteadyFigure = (typeof STEADY_FIGURES)[number];

export type Batch = Readonly<Record<SteadyFigure | "startMs", number>>;

/** The hit ratio and the delay over time, in constant space. */
export class Series {
  answered = 0;
  private readonly counts = new Float64Array(BATCHES);
  private readonly hits = new Float64Array(BATCHES);
  private readonly delaysMs = new Float64Array(BATCHES);

  constructor(public lengthMs: number) {}

  /** `atMs` counts from the start of the series. */
  add(atMs: number, { data, delayMs }: Outcome): void {
    if (!data) return;
    const batch = Math.min(Math.floor((BATCHES * atMs) / this.lengthMs), BATCHES - 1);
    this.answered++;
    (this.counts[batch] as number)++;
    (this.delaysMs[batch] as number) += delayMs;
    if (data.fromCache) (this.hits[batch] as number)++;
  }

  /** Makes it twice as long, by joining its batches in pairs. */
  double(): void {
    this.lengthMs *= 2;
    for (const sums of [this.counts, this.hits, this.delaysMs])
      for (let i = 0; i < BATCHES; i++) sums[i] = (sums[2 * i] ?? 0) + (sums[2 * i + 1] ?? 0);
  }

  /** Those with an answered request; none if over a quarter have none, since that is too little to judge by. */
  batches(): Batch[] {
    const all = [...this.counts.entries()]
      .filter(([, count]) => count > 0)
      .map(([i, count]) => ({
        startMs: (i * this.lengthMs) / BATCHES,
        hitRatio: (this.hits[i] as number) / count,
        // Without the noise of floating-point times, which would be all that varies in a constant delay.
        meanDelayMs: Number(((this.delaysMs[i] as number) / count).toPrecision(6)),
      }));
    return all.length < 0.75 * BATCHES ? [] : all;
  }
}

/** The last few batches are often alike by chance, so they are never all that is kept. */
const MIN_KEPT = 10;

/**
 * The marginal standard error rule (MSER): how many of the first batch means to leave out, so that the mean of
 * the rest has the least standard error. More than half means that the series is too short to show a steady state.
 */
export function truncationOf(means: readonly number[]): number {
  const errors = means.slice(MIN_KEPT - 1).map((_, cut) => {
    const kept = means.slice(cut);
    return spreadOf(kept).squares / kept.length ** 2;
  });
  return errors.indexOf(Math.min(...errors));
}

interface Halves {
  readonly first: number;
  readonly second: number;
  /** Of their difference, if the first were as steady as the second. */
  readonly standardError: number;
}

export function halvesOf(means: readonly number[]): Halves {
  const n = means.length >> 1;
  const { mean: second, squares } = spreadOf(means.slice(-n));
  const standardError = Math.sqrt((2 * squares) / (n - 1) / n);
  return { first: spreadOf(means.slice(0, n)).mean, second, standardError };
}

/** A change in a figure that is too small to matter. */
export function slackOf(figure: SteadyFigure, value: number): number {
  return figure === "hitRatio" ? 0.01 : 0.02 * value;
}
