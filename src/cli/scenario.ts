import type { Command } from "@commander-js/extra-typings";
import { labelOf, type RunResult, unansweredText } from "../metric/results.js";
import { fixed } from "../runtime/text.js";
import type { Scenario } from "../scenario/scenario.js";
import { collect, type FlagsOf, PLUGIN } from "./flags.js";
import { print, printJson, printNotices, table } from "./output.js";

/** Gives a command the argument and the flags that choose and change a scenario. */
export function withScenarioFlags(command: Command) {
  return command
    .argument("<scenario>", "a YAML or JSON file, or a preset's name")
    .option("--strategy <a,b>", "the strategies to compare", collect)
    .option("--seed <n>", "the seed")
    .option("--set <key=value>", "change one key, such as cache.size=50 (repeatable)", collect)
    .option("--topology <file>", "use this topology file instead")
    .option(...PLUGIN)
    .option("--json", "print every figure as JSON");
}

export async function loadWithFlags(
  source: string,
  flags: FlagsOf<typeof withScenarioFlags>,
): Promise<Scenario> {
  const { parseAssignment } = await import("../input/document.js");
  const { loadScenario } = await import("../scenario/load.js");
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

export function shown(value: unknown): string {
  return typeof value === "number" && !Number.isInteger(value) ? fixed(value, 3) : String(value ?? "-");
}

export function printRunNotices(runs: readonly RunResult[]): void {
  printNotices(runs.flatMap((run) => run.notices.map((notice) => `${labelOf(run)}: ${notice}`)));
}

/** Indented, the lists of a very large network would outgrow the longest string that a reader in Node can parse. */
const MAX_INDENTED_ROWS = 1_000_000;

function printRunsJson(runs: readonly RunResult[]): void {
  const rows = runs.reduce((sum, run) => sum + run.nodes.length + run.links.length + run.consumers.length, 0);
  if (rows <= MAX_INDENTED_ROWS) {
    printJson({ runs });
    return;
  }
  for (const [index, run] of runs.entries())
    process.stdout.write(`${index === 0 ? '{"runs":[' : ","}\n${JSON.stringify(run)}`);
  print("\n]}");
}

export function printRuns(runs: readonly RunResult[], json: boolean | undefined): void {
  printRunNotices(runs);
  if (json) {
    printRunsJson(runs);
    return;
  }
  const hasRetryHits = runs.some(({ retryHitRatio }) => (retryHitRatio ?? 0) >= 0.0005);
  const lacking = runs.some(({ requests, satisfied }) => satisfied < requests);
  const header = [
    "strategy",
    "requests",
    "answered",
    ...(lacking ? ["unanswered"] : []),
    "hit ratio",
    ...(hasRetryHits ? ["at first try"] : []),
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
    ...(lacking ? [unansweredText(1 - run.satisfied / run.requests || 0)] : []),
    fixed(run.hitRatio, 3),
    ...(hasRetryHits ? [fixed(run.firstHitRatio, 3)] : []),
    fixed(run.meanDelayMs, 2),
    fixed(run.delayMs.p95, 1),
    fixed(run.meanHops, 2),
    fixed(run.packetsPerRequest, 2),
    fixed(run.controlPerRequest, 2),
    fixed(run.requests > 0 ? run.bytes.total / run.requests / 1000 : null, 2),
  ]);
  print(table([header, ...rows]));
  const details = [...new Set(runs.flatMap((run) => Object.keys(run.details)))];
  const detailRows = runs.map((run) => [labelOf(run), ...details.map((key) => shown(run.details[key]))]);
  if (details.length > 0) print(`\n${table([["strategy", ...details], ...detailRows])}`);
}
