import type { LinkTotals } from "../link/traffic.js";
import { watchMemory } from "../runtime/memory.js";
import { type LinkFigures, ratio } from "./results.js";

/** The links' totals at three moments. A link keeps its place in the list, and a new one comes last. */
interface LinkMoments {
  readonly atWarmup: readonly LinkTotals[] | undefined;
  /** When the last request has been made. */
  readonly atStop: readonly LinkTotals[];
  readonly atEnd: readonly LinkTotals[];
}

/** Rates are over the measured period alone, since the wait for the last answers would thin them out. */
export function linkFigures({ atWarmup, atStop, atEnd }: LinkMoments, durationMs: number): LinkFigures[] {
  return atEnd.map(({ from, to, bandwidthBps, packets, bytes, drops, queueDrops }, index) => {
    watchMemory("results");
    const start = atWarmup?.[index];
    const sentBytes = (atStop[index]?.sentBytes ?? 0) - (start?.sentBytes ?? 0);
    const loadBps = ratio(8000 * sentBytes, durationMs) ?? 0;
    return {
      from,
      to,
      packets: packets - (start?.packets ?? 0),
      bytes: bytes - (start?.bytes ?? 0),
      loadBps,
      use: Number.isFinite(bandwidthBps) ? ratio(loadBps, bandwidthBps) : null,
      drops: drops - (start?.drops ?? 0),
      queueDrops: queueDrops - (start?.queueDrops ?? 0),
    };
  });
}
