import type { Command } from "@commander-js/extra-typings";
import { fixed } from "../../runtime/text.js";
import type { Bound } from "../../scenario/bound/bound.js";
import { print, printJson, printNotices, table } from "../output.js";
import { withProgress } from "../progress.js";
import { loadWithFlags, withScenarioFlags } from "../scenario.js";

function rowsOf(bound: Bound): string[][] {
  const { cheHitRatio, beladyHits, beladyHitRatio, requests } = bound;
  const rows: [label: string, hitRatio: number | null, delayMs: number | null][] = [
    ["no cache", 0, bound.noCacheDelayMs],
    ["the best fixed placement found", bound.bestHitRatio, bound.bestDelayMs],
    ["no fixed placement can beat", bound.mostHits, bound.lowerBoundMs],
    beladyHits === null
      ? ["one LRU store alone, by Che's approximation", cheHitRatio, null]
      : [`Belady's limit: ${beladyHits} hits of ${requests}`, beladyHitRatio, null],
  ];
  return rows.map(([label, hitRatio, delayMs]) => [label, fixed(hitRatio, 3), fixed(delayMs, 2)]);
}

export function addBound(program: Command): void {
  withScenarioFlags(program.command("bound"))
    .description("work out how well any fixed placement of copies could do in a scenario")
    .action(async (source, flags) => {
      const { boundScenario } = await import("../../scenario/bound/bound.js");
      const scenario = await loadWithFlags(source, flags);
      const bound = await withProgress((onProgress) => boundScenario(scenario, { onProgress }));
      printNotices(bound.notices);
      if (flags.json) printJson(bound);
      else print(table([["", "hit ratio", "delay ms"], ...rowsOf(bound)]));
    });
}
