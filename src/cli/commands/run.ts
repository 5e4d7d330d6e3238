import { type Command, Option } from "@commander-js/extra-typings";
import type { RunResult } from "../../metric/results.js";
import type { Breakdown } from "../../metric/rows.js";
import type { RecordingOptions } from "../../report/recorded-run.js";
import { InputError } from "../../runtime/errors.js";
import type { TextOption } from "../../runtime/options.js";
import type { Scenario } from "../../scenario/scenario.js";
import { type FlagsOf, WORKERS } from "../flags.js";
import { print, printNotices, table } from "../output.js";
import { withProgress } from "../progress.js";
import { loadWithFlags, printRunNotices, printRuns, shown, withScenarioFlags } from "../scenario.js";

function withRunFlags(command: Command) {
  const breakdowns: Breakdown[] = ["node", "link", "consumer", "prefix", "interval"];
  return withScenarioFlags(command)
    .addOption(new Option("--csv", "print the figures as CSV").conflicts("json"))
    .addOption(
      new Option("--by <what>", "print a row for each of these").choices(breakdowns).conflicts("json"),
    )
    .option(...WORKERS)
    .option("--delay-trace <file>", "write ndnSIM's application delay trace")
    .option("--cs-trace <file>", "write ndnSIM's content store trace")
    .option("--rate-trace <file>", "write ndnSIM's L3 rate trace")
    .option("--drop-trace <file>", "write ndnSIM's L2 drop trace")
    .option("--trace-period <duration>", "the period of the last three (default: 1s)")
    .option("--replay <file.html>", "write a page that steps through the run, packet by packet")
    .option("--replay-from <time>", "start the replay this far into the run, such as 200s");
}

type RunFlags = FlagsOf<typeof withRunFlags>;

/** What a row takes on its way to becoming text. */
const ROW_BYTES = 1000;

/** One row for each run, or for each of its routers, links, consumers, prefixes or intervals. */
async function printRows(runs: readonly RunResult[], { csv, by }: RunFlags): Promise<void> {
  const { columnsOf, toCsv } = await import("../../output/csv.js");
  const { breakdownRows, runRow } = await import("../../metric/rows.js");
  const { needMemory } = await import("../../runtime/memory.js");
  const rows = runs.flatMap((run) => (by ? breakdownRows(run, by) : [runRow(run)]));
  needMemory("results", rows.length * ROW_BYTES);
  printRunNotices(runs);
  if (csv) {
    print(toCsv(rows).replace(/\n$/, ""));
    return;
  }
  const columns = columnsOf(rows);
  print(table([columns, ...rows.map((row) => columns.map((column) => shown(row[column])))], 4));
}

function durationOf(flag: string, text: string | undefined, option: TextOption<number>): number | undefined {
  const parsed = option.optional().safeParse(text);
  if (parsed.success) return parsed.data;
  throw new InputError(parsed.error.issues[0]?.message ?? "", { file: flag });
}

/** The files to write, or undefined if there are none. */
async function recordingOf(flags: RunFlags): Promise<RecordingOptions | undefined> {
  const { duration, positiveDuration } = await import("../../runtime/options.js");
  const { delayTrace, csTrace, rateTrace, dropTrace, replay } = flags;
  const tracePeriodMs = durationOf("--trace-period", flags.tracePeriod, positiveDuration());
  const replayFromMs = durationOf("--replay-from", flags.replayFrom, duration());
  if (tracePeriodMs !== undefined && (csTrace ?? rateTrace ?? dropTrace) === undefined)
    throw new InputError("needs --cs-trace, --rate-trace or --drop-trace", { file: "--trace-period" });
  if (replayFromMs !== undefined && replay === undefined)
    throw new InputError("needs --replay", { file: "--replay-from" });
  if ((delayTrace ?? csTrace ?? rateTrace ?? dropTrace ?? replay) === undefined) return undefined;
  return { delayTrace, csTrace, rateTrace, dropTrace, tracePeriodMs, replay, replayFromMs };
}

async function runAndRecord(scenario: Scenario, recording: RecordingOptions): Promise<RunResult[]> {
  const { runRecorded } = await import("../../report/recorded-run.js");
  const { runs, files, notices } = await withProgress((update) => runRecorded(scenario, recording, update));
  printNotices([...notices, ...files.map((file) => `wrote ${file}`)]);
  return runs;
}

async function runAll(scenario: Scenario, workers: number | undefined): Promise<RunResult[]> {
  const { runSideBySide } = await import("../../study/side-by-side/run.js");
  return withProgress((onProgress) => runSideBySide(scenario, workers, onProgress));
}

export function addRun(program: Command): void {
  withRunFlags(program.command("run"))
    .description("emulate a scenario once per strategy, on the same requests")
    .action(async (source, flags) => {
      const recording = await recordingOf(flags);
      const scenario = await loadWithFlags(source, flags);
      if (flags.by === "interval" && scenario.intervalMs === undefined)
        throw new InputError("needs the scenario's key interval, as in --set interval=10s", {
          file: "--by interval",
        });
      if (recording && (flags.workers ?? 1) > 1)
        throw new InputError("must be 1 with a trace file or a replay, which one thread writes", {
          file: "--workers",
        });
      const runs = recording
        ? await runAndRecord(scenario, recording)
        : await runAll(scenario, flags.workers);
      if (flags.csv || flags.by) await printRows(runs, flags);
      else printRuns(runs, flags.json);
    });
}
