import { join } from "node:path";
import type { Command } from "@commander-js/extra-typings";
import { RunError } from "../../runtime/errors.js";
import type { Group } from "../../study/groups.js";
import type { Failure, SweepResult } from "../../study/sweep.js";
import { BASELINE, collect, PLUGIN, WORKERS } from "../flags.js";
import { print, printJson, printNotices, table } from "../output.js";
import { withProgress } from "../progress.js";

const LINES_SHOWN = 10;

/** The first of each group's, since the seeds' tend to be alike. */
async function noticesOf(groups: readonly Group[]): Promise<string[]> {
  const { describeSetting } = await import("../../study/axes.js");
  const all = groups.flatMap(({ setting, entries }) => {
    const notices = entries.find((entry) => entry.notices.length > 0)?.notices ?? [];
    return notices.map((notice) => [describeSetting(setting), notice].filter(Boolean).join(": "));
  });
  return all.length > LINES_SHOWN
    ? [...all.slice(0, LINES_SHOWN), `and ${all.length - LINES_SHOWN} more like these`]
    : all;
}

async function failureText(failures: readonly Failure[], runs: number): Promise<string> {
  const { describeSetting } = await import("../../study/axes.js");
  const lines = failures
    .slice(0, LINES_SHOWN)
    .map(({ setting, error, file }) => `  ${describeSetting(setting)}: ${error.split("\n")[0]} (${file})`);
  if (failures.length > LINES_SHOWN) lines.push(`  and ${failures.length - LINES_SHOWN} more`);
  return [`${failures.length} of ${runs} runs failed; the same command tries them again`, ...lines].join(
    "\n",
  );
}

async function jsonOf({ runs, finished, failures, groups, comparison }: SweepResult): Promise<object> {
  const { differenceRow, summaryRow } = await import("../../study/summary.js");
  const differences = comparison?.differences.map((group) => differenceRow(group, comparison.baseline));
  return { runs, finished, failures, summary: groups.map(summaryRow), differences };
}

async function textOf({ groups, comparison }: SweepResult): Promise<string> {
  const { describeBaseline } = await import("../../study/differences.js");
  const { overviewOf } = await import("../../study/overview.js");
  const { rows, keys } = overviewOf(groups);
  if (!comparison) return table(rows, keys);
  const differences = table(overviewOf(comparison.differences, { differences: true }).rows, keys);
  return `${table(rows, keys)}\n\nDifferences from ${describeBaseline(comparison.baseline)}, paired by seed\n${differences}`;
}

export function addSweep(program: Command): void {
  program
    .command("sweep")
    .description("run every combination of a file's sweep values; run it again to resume")
    .argument("<file>", "a scenario with a sweep key")
    .requiredOption("--out <dir>", "the study's folder")
    .option(...WORKERS)
    .option("--shard <i/n>", "make only the i-th of every n runs, with i from 1")
    .option("--queue <url>", "leave the runs to the workers at redis://HOST:PORT")
    .option("--set <key=value>", "change one key of the scenario (repeatable)", collect)
    .option(...PLUGIN)
    .option(...BASELINE)
    .option("--remake", "also make the finished runs again that other code made")
    .option("--json", "print the summary as JSON")
    .action(async (file, flags) => {
      const { parseAssignment } = await import("../../input/document.js");
      const { RESULTS } = await import("../../study/folder.js");
      const { sweep } = await import("../../study/sweep.js");
      const stop = new AbortController();
      if (flags.queue) process.once("SIGINT", () => stop.abort());
      const result = await withProgress((onProgress, onNotice) =>
        sweep(file, {
          ...flags,
          set: Object.fromEntries(flags.set?.map(parseAssignment) ?? []),
          plugins: flags.plugin,
          signal: stop.signal,
          onProgress,
          onNotice,
        }),
      );
      const { runs, finished, failures, groups } = result;
      if (flags.json) printJson(await jsonOf(result));
      else if (finished > 0) print(await textOf(result));
      printNotices(await noticesOf(groups));
      if (finished > 0) printNotices([`${finished} of ${runs} runs are in ${join(flags.out, RESULTS)}`]);
      if (failures.length > 0) throw new RunError(await failureText(failures, runs));
    });
}
