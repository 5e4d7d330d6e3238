import { InputError, quote } from "../runtime/errors.js";
import type { OnProgress } from "../runtime/progress.js";
import { counted } from "../runtime/text.js";
import { type Axis, choicesOf, type Setting, settingOf } from "./axes.js";
import { checkStudy } from "./check.js";
import { baselineOf } from "./differences.js";
import { StudyFolder } from "./folder.js";
import { Input } from "./inputs.js";
import { countByName, currentMaker, type Maker, makerNames, makerNotices, sameCode } from "./maker.js";
import { manifestOf } from "./manifest.js";
import { Pool } from "./pool.js";
import { type Dispatcher, openDispatcher } from "./queue/dispatcher.js";
import { Study, type StudyChanges } from "./study.js";
import { type Tables, writeTables } from "./summary.js";
import { RunTally } from "./tally.js";
import type { Measurement, RunListener, Success } from "./task.js";

interface SweepOptions extends StudyChanges {
  /** The study's folder. */
  readonly out: string;
  /** Runs to make at once; by default one for each core. */
  readonly workers?: number | undefined;
  /** Such as "2/8": make only the second of every eight runs. */
  readonly shard?: string | undefined;
  /** A Redis server's URL: leave the runs to its workers. */
  readonly queue?: string | undefined;
  /** A strategy, or KEY=VALUE, with which the other values are compared. The folder remembers it. */
  readonly baseline?: string | undefined;
  /** Also make those finished runs again that other code made. */
  readonly remake?: boolean | undefined;
  /** With `queue`: takes the waiting runs back, and stops. */
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: OnProgress | undefined;
  readonly onNotice?: ((notice: string) => void) | undefined;
}

export interface Failure {
  readonly setting: Setting;
  /** With its stack, if a plug-in threw it. */
  readonly error: string;
  /** Where the error is kept. */
  readonly file: string;
}

export interface SweepResult extends Tables {
  /** In the whole study. */
  readonly runs: number;
  /** Those that the folder now holds, whoever made them. */
  readonly finished: number;
  readonly failures: readonly Failure[];
}

function runsOfShard(runs: number, shard = "1/1"): number[] {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count)
    throw new InputError(`${quote(shard)} is not I/N with I from 1 to N, such as 1/4`, { file: "--shard" });
  return Array.from({ length: runs }, (_, run) => run).filter((run) => run % count === index - 1);
}

/** Every setting gets a first sample early, so the time left is soon right and a partial report is of use. */
function seedBySeed(axes: readonly Axis[], runs: readonly number[]): number[] {
  const seedAxis = axes.findIndex(({ key }) => key === "seed");
  const seeds = new Map(runs.map((run) => [run, choicesOf(axes, run)[seedAxis] ?? 0]));
  return runs.toSorted((a, b) => (seeds.get(a) ?? 0) - (seeds.get(b) ?? 0));
}

/** Those of `share` that the folder lacks. Says what it has, and whether the present code made that. */
function runsToMake(
  folder: StudyFolder,
  share: readonly number[],
  current: Maker,
  { remake, onNotice = () => {} }: SweepOptions,
): number[] {
  const saved = share.flatMap((run) => {
    const found = folder.read(run);
    return found ? { run, crumbnet: found.crumbnet, madeBy: found.madeBy } : [];
  });
  const foreign = saved.filter((maker) => !sameCode(maker, current));
  const kept = new Set(saved.map(({ run }) => run));
  const damaged = share.filter((run) => !kept.has(run) && folder.hasFile(run)).length;
  if (saved.length > 0) onNotice(`${saved.length} of ${share.length} runs are in ${folder.path} already`);
  if (damaged > 0) onNotice(`making ${counted(damaged, "run")} again whose file lacks its result`);
  if (foreign.length > 0) {
    const [own, ...others] = makerNames([current, ...foreign]);
    const action = remake ? "making those again" : "--remake makes those again";
    onNotice(`this is ${own}, and the folder has ${countByName(others)}; ${action}`);
  }
  if (remake) for (const { run } of foreign) kept.delete(run);
  return share.filter((run) => !kept.has(run));
}

/** What the check has not told of a run's scenario joins that run's own notices. */
function measurementOf(
  { scenarioNotices = [], ...kept }: Success,
  isNews: (notice: string) => boolean,
): Measurement {
  const notices = [...scenarioNotices.filter(isNews), ...kept.result.notices];
  return { ...kept, result: { ...kept.result, notices } };
}

/** Makes the runs of a study that its folder lacks. A run that fails is listed, and the others go on. */
export async function sweep(source: string, options: SweepOptions): Promise<SweepResult> {
  const { shard, signal, onProgress, onNotice = () => {} } = options;
  const study = new Study(source, options);
  const share = runsOfShard(study.runs, shard);
  const baseline = options.baseline === undefined ? undefined : baselineOf(study.axes, options.baseline);
  const pool = new Pool(options.workers, study.runs);
  let dispatcher: Dispatcher | undefined;
  try {
    if (options.queue !== undefined) dispatcher = await openDispatcher(options.queue, onNotice);
    const { files, notices, sampled } = await checkStudy(study, pool, (done) =>
      onProgress?.("checking", done),
    );
    for (const notice of notices) onNotice(notice);
    if (sampled)
      onNotice(
        `checked a sample of ${sampled} runs; a wrong combination among the others fails when it is run`,
      );
    const told = new Set(notices);
    const isNews = (notice: string): boolean => sampled !== undefined && !told.has(notice);
    const inputs = await Input.readAll(files.map(({ path }) => path));
    const folder = StudyFolder.claim(options.out, { ...manifestOf(study, inputs, notices), baseline });

    const maker = currentMaker(files.map(({ path }) => path));
    const missing = runsToMake(folder, share, maker, options);
    const pending = seedBySeed(study.axes, missing);
    const earlier = share.length - pending.length;

    const errors = new Map<number, string>();
    const tally = new RunTally(pending.length, earlier, onProgress);
    const listener: RunListener = {
      onProgress: (run, done) => tally.advance(run, done),
      async onEnd(run, ending) {
        // A queue's workers read copies.
        if (!dispatcher) for (const input of inputs) await input.verify();
        folder.save(run, "error" in ending ? ending : measurementOf(ending, isNews));
        if ("error" in ending) errors.set(run, ending.error);
        tally.end(run);
      },
    };
    if (dispatcher) {
      await pool.close();
      await dispatcher.runAll({ study, files, inputs, folder, shard, signal }, pending, listener);
    } else await pool.runAll(study, pending, listener);

    const { groups, comparison } = writeTables(folder);
    const failures = missing.flatMap((run) => {
      const error = errors.get(run);
      return error === undefined
        ? []
        : { setting: settingOf(study.axes, run), error, file: folder.failureFile(run) };
    });
    const makers = groups.flatMap(({ entries }) => entries.map((entry) => entry.maker));
    for (const notice of makerNotices(makers)) onNotice(notice);
    return { runs: study.runs, finished: makers.length, failures, groups, comparison };
  } finally {
    await Promise.all([pool.close(), dispatcher?.close()]);
  }
}
