import { extname } from "node:path";
import type { RunResult } from "../metric/results.js";
import { appDelayTracer } from "../metric/tracers/app-delay.js";
import { contentStoreTracer } from "../metric/tracers/content-store.js";
import { l2DropTracer } from "../metric/tracers/l2-drop.js";
import { l3RateTracer } from "../metric/tracers/l3-rate.js";
import { trace } from "../metric/tracers/tracer.js";
import { type OutputFile, opener } from "../output/file.js";
import { InputError } from "../runtime/errors.js";
import type { OnProgress } from "../runtime/progress.js";
import { counted } from "../runtime/text.js";
import { runScenario } from "../scenario/run.js";
import { inputPaths, type Scenario } from "../scenario/scenario.js";
import { endOfRunMs } from "../scenario/warmup.js";
import { replayPage } from "./replay/page.js";
import { checkReplayable, ReplayRecorder } from "./replay/recorder.js";
import type { Recording } from "./replay/recording.js";

const DEFAULT_PERIOD_MS = 1000;
const MAX_PERIODS = 1_000_000;
const TRACERS = {
  delayTrace: appDelayTracer,
  csTrace: contentStoreTracer,
  rateTrace: l3RateTracer,
  dropTrace: l2DropTracer,
};

/** The files to write beside the results. */
export interface RecordingOptions extends Partial<Readonly<Record<keyof typeof TRACERS, string>>> {
  readonly tracePeriodMs?: number | undefined;
  readonly replay?: string | undefined;
  readonly replayFromMs?: number | undefined;
}

interface Recorded {
  readonly runs: RunResult[];
  readonly files: string[];
  readonly notices: string[];
}

/** ndnSIM's files have no column for the strategy, so each run gets its own: delays.lce.txt, delays.ccd.txt. */
function pathsByRun(path: string, { strategies }: Scenario): string[] {
  if (strategies.length === 1) return [path];
  const extension = extname(path);
  return strategies.map(({ name }, index) => {
    const repeated = strategies.filter((other) => other.name === name).length > 1;
    return `${path.slice(0, path.length - extension.length)}.${name}${repeated ? `.${index + 1}` : ""}${extension}`;
  });
}

function record(
  scenario: Scenario,
  options: RecordingOptions,
  open: (path: string) => OutputFile,
  onProgress: OnProgress | undefined,
): Omit<Recorded, "files"> {
  const { tracePeriodMs = DEFAULT_PERIOD_MS, replayFromMs = 0 } = options;
  const endMs = scenario.warmupMs + scenario.durationMs;
  if (
    (options.csTrace ?? options.rateTrace ?? options.dropTrace) !== undefined &&
    endMs / tracePeriodMs > MAX_PERIODS
  )
    throw new InputError(`makes more than ${counted(MAX_PERIODS, "period")}`, { file: "--trace-period" });
  if (options.replay !== undefined) checkReplayable(scenario, replayFromMs);
  const traces = Object.entries(TRACERS).flatMap(([key, tracer]) => {
    const path = options[key as keyof typeof TRACERS];
    return path === undefined ? [] : { tracer, files: pathsByRun(path, scenario).map(open) };
  });
  const page = options.replay === undefined ? undefined : open(options.replay);

  const recordings: Recording[] = [];
  let run = 0;
  let endTraces: ((endMs: number) => void)[] = [];
  let recorder: ReplayRecorder | undefined;
  const runs = runScenario(scenario, {
    onProgress,
    onNetwork(network) {
      endTraces = traces.map(({ tracer, files }) =>
        trace(tracer, network, tracePeriodMs, (text) => files[run]?.write(text)),
      );
      recorder = page && new ReplayRecorder(network, scenario.faults, replayFromMs);
    },
    afterEvent: () => recorder?.afterEvent(),
    onResult(result) {
      for (const end of endTraces) end(endOfRunMs(scenario, result.warmupMs));
      if (recorder) recordings.push(recorder.finish(result));
      run++;
    },
  });
  page?.write(replayPage(scenario, recordings));
  return {
    runs,
    notices: recordings.flatMap(({ label, cutShort }) => (cutShort ? `${label}: ${cutShort}` : [])),
  };
}

/** Runs a scenario and writes its traces and its replay. If it fails, older files stay as they were. */
export function runRecorded(
  scenario: Scenario,
  options: RecordingOptions,
  onProgress?: OnProgress,
): Recorded {
  const opened: OutputFile[] = [];
  try {
    const recorded = record(scenario, options, opener(inputPaths(scenario), opened), onProgress);
    for (const file of opened) file.commit();
    return { ...recorded, files: opened.map(({ path }) => path) };
  } finally {
    for (const file of opened) file.discard();
  }
}
