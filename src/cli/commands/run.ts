import type { RunResult } from "../../experiment/results.js";
import { runScenario } from "../../experiment/run.js";
import { loadScenario } from "../../experiment/scenario/load.js";
import type { Scenario } from "../../experiment/scenario/scenario.js";
import { parseAssignment } from "../../input/document.js";
import type { ScenarioFlags } from "../flags.js";
import { fixed, print, printJson, printNotices, table } from "../output.js";
import { withProgress } from "../progress.js";

export async function loadWithFlags(source: string, flags: ScenarioFlags): Promise<Scenario> {
  const scenario = await loadScenario(source, {
    strategies: flags.strategy?.flatMap((names) => names.split(",")).map((name) => name.trim()),
    seed: flags.seed !== undefined && /^-?\d+$/.test(flags.seed) ? Number(flags.seed) : flags.seed,
    topology: flags.topology,
    plugins: flags.plugin,
    set: Object.fromEntries(flags.set?.map(parseAssignment) ?? []),
  });
  printNotices(scenario.notices);
  return scenario;
}

function labelOf({ strategy, options }: RunResult): string {
  return [strategy, ...Object.entries(options).map(([key, value]) => `${key}=${String(value)}`)].join(" ");
}

export function printRuns(runs: readonly RunResult[], json: boolean | undefined): void {
  printNotices(runs.flatMap((run) => run.notices.map((notice) => `${labelOf(run)}: ${notice}`)));
  if (json) {
    printJson({ runs });
    return;
  }
  const header = [
    "strategy",
    "requests",
    "answered",
    "hit ratio",
    "delay ms",
    "p95 ms",
    "hops",
    "packets/req",
    "control/req",
    "kB/req",
  ];
  const rows = runs.map((run) => [
    labelOf(run),
    String(run.requests),
    String(run.satisfied),
    fixed(run.hitRatio, 3),
    fixed(run.meanDelayMs, 2),
    fixed(run.delayMs.p95, 1),
    fixed(run.meanHops, 2),
    fixed(run.packetsPerRequest, 2),
    fixed(run.controlPerRequest, 2),
    fixed(run.requests > 0 ? run.bytes.total / run.requests / 1000 : null, 2),
  ]);
  print(table([header, ...rows]));
  const details = [...new Set(runs.flatMap((run) => Object.keys(run.details)))];
  const shown = (value: number | null = null): string =>
    Number.isInteger(value) ? String(value) : fixed(value, 3);
  const detailRows = runs.map((run) => [labelOf(run), ...details.map((key) => shown(run.details[key]))]);
  if (details.length > 0) print(`\n${table([["strategy", ...details], ...detailRows])}`);
}

export async function run(source: string, flags: ScenarioFlags): Promise<void> {
  const scenario = await loadWithFlags(source, flags);
  printRuns(await withProgress((onProgress) => runScenario(scenario, { onProgress })), flags.json);
}
