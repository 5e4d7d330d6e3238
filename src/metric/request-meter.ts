import type { Outcome } from "../app/consumer.js";
import { payloadBytes } from "../packet/packets.js";
import { watchMemory } from "../runtime/memory.js";
import { DelayHistogram } from "./histogram.js";
import { type RequestFigures, type RunResult, ratio } from "./results.js";

class Tally {
  payloadBytes = 0;
  private requests = 0;
  private satisfied = 0;
  private hits = 0;
  private retryHits = 0;
  private delayMs = 0;
  private hops = 0;
  private retransmissions = 0;

  add({ data, delayMs, retransmissions }: Outcome): void {
    this.requests++;
    this.retransmissions += retransmissions;
    if (!data) return;
    this.satisfied++;
    this.delayMs += delayMs;
    this.hops += data.hopCount;
    this.payloadBytes += payloadBytes(data);
    if (!data.fromCache) return;
    this.hits++;
    if (retransmissions > 0) this.retryHits++;
  }

  figures(): RequestFigures {
    watchMemory("results");
    const { requests, satisfied, retransmissions } = this;
    return {
      requests,
      satisfied,
      hitRatio: ratio(this.hits, satisfied),
      meanDelayMs: ratio(this.delayMs, satisfied),
      meanHops: ratio(this.hops, satisfied),
      retransmissions,
      firstHitRatio: ratio(this.hits - this.retryHits, satisfied),
      retryHitRatio: ratio(this.retryHits, satisfied),
    };
  }
}

function tallyOf(tallies: Map<string, Tally>, key: string): Tally {
  const tally = tallies.get(key) ?? new Tally();
  tallies.set(key, tally);
  return tally;
}

export interface Period {
  readonly warmupMs: number;
  readonly durationMs: number;
  readonly intervalMs: number | undefined;
}

export type RequestResults = RequestFigures &
  Pick<RunResult, "delayMs" | "consumers" | "prefixes" | "timeline">;

/** Sums up the requests of the measured period: in all, by consumer, by prefix, and over time. */
export class RequestMeter {
  private readonly all = new Tally();
  private readonly byConsumer = new Map<string, Tally>();
  private readonly byPrefix = new Map<string, Tally>();
  private readonly byInterval: Tally[];
  private readonly delays = new DelayHistogram();

  constructor(private readonly period: Period) {
    const { durationMs, intervalMs } = period;
    this.byInterval = Array.from(
      { length: intervalMs ? Math.ceil(durationMs / intervalMs) : 0 },
      () => new Tally(),
    );
  }

  /** Returns the function that records one workload's requests, by the index of their consumer in `consumers`. */
  recorder(prefix: string, consumers: readonly string[]): (consumer: number, outcome: Outcome) => void {
    const tally = tallyOf(this.byPrefix, prefix);
    const own = consumers.map((id) => tallyOf(this.byConsumer, id));
    const { warmupMs, intervalMs } = this.period;
    return (consumer, outcome) => {
      if (outcome.issuedAtMs < warmupMs) return;
      this.all.add(outcome);
      tally.add(outcome);
      own[consumer]?.add(outcome);
      if (outcome.data) this.delays.add(outcome.delayMs);
      if (intervalMs) this.byInterval[Math.floor((outcome.issuedAtMs - warmupMs) / intervalMs)]?.add(outcome);
    };
  }

  results(): RequestResults {
    const { warmupMs, intervalMs } = this.period;
    const [p50 = null, p90 = null, p95 = null, p99 = null, max = null] = this.delays.percentilesMs([
      50, 90, 95, 99, 100,
    ]);
    return {
      ...this.all.figures(),
      delayMs: { p50, p90, p95, p99, max },
      consumers: Array.from(this.byConsumer, ([id, tally]) => ({
        id,
        ...tally.figures(),
        payloadBytes: tally.payloadBytes,
      })),
      prefixes: Array.from(this.byPrefix, ([prefix, tally]) => ({ prefix, ...tally.figures() })),
      ...(intervalMs && {
        timeline: this.byInterval.map((tally, i) => ({
          startMs: warmupMs + i * intervalMs,
          ...tally.figures(),
        })),
      }),
    };
  }
}
