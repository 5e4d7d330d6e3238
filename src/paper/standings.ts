// The league's table, as text.

import { fixed } from "../runtime/text.js";
import type { Standing } from "./paper.js";

export function signedPercent(share: number): string {
  return `${share < 0 ? "" : "+"}${(100 * share).toFixed(1)}%`;
}

/** One table for each event: a title, a header and a row for each scheme. */
export function standingTables(standings: readonly Standing[]): { title: string; rows: string[][] }[] {
  return [...new Set(standings.map(({ event }) => event))].map((event) => {
    const own = standings.filter((standing) => standing.event === event);
    const rows = own.map(({ scheme, meanDelayMs, aboveBest, hitRatio, controlPerRequest, unanswered }) => [
      scheme,
      fixed(meanDelayMs, 2),
      aboveBest === null ? "-" : signedPercent(aboveBest),
      fixed(hitRatio, 3),
      fixed(controlPerRequest, 2),
      String(unanswered),
    ]);
    return {
      title: `${event}: best ${fixed(own[0]?.bestDelayMs, 2)} ms, and no fixed placement below ${fixed(own[0]?.lowerBoundMs, 2)}`,
      rows: [["scheme", "delay ms", "above best", "hit ratio", "control/req", "unanswered"], ...rows],
    };
  });
}
