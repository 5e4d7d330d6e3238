import { resolve } from "node:path";
import { InputError, RunError } from "../runtime/errors.js";
import type { ScenarioFile } from "../scenario/scenario.js";
import { describeSetting, settingOf } from "./axes.js";
import type { Pool } from "./pool.js";
import { runsWorthChecking, sampleOf } from "./samples.js";
import type { Study } from "./study.js";
import type { Verdict } from "./task.js";

export interface Findings {
  /** Every file that a run reads, with absolute paths, in the order of first use. */
  readonly files: readonly ScenarioFile[];
  readonly notices: readonly string[];
  /** How many runs were checked, if they were only a sample. */
  readonly sampled: number | undefined;
}

function inRun(problem: string, { axes }: Study, run: number): string {
  return axes.length > 0 ? `${problem}\n  in the run with ${describeSetting(settingOf(axes, run))}` : problem;
}

/** Loads the study's scenarios without running them. Throws an InputError for the first that is wrong. */
export async function checkStudy(
  study: Study,
  pool: Pool,
  onProgress: (done: number) => void,
): Promise<Findings> {
  const worthwhile = runsWorthChecking(study.axes);
  const samples = sampleOf(study.axes, worthwhile);
  const verdicts = new Map<number, Verdict>();
  let refused = false;
  await pool.each(samples, async (run) => {
    if (refused) return;
    const verdict = await pool.check(study.taskOf(run)).catch((error: unknown) => {
      throw new RunError(inRun(String((error as Error).stack ?? error), study, run));
    });
    refused ||= "refusal" in verdict;
    verdicts.set(run, verdict);
    onProgress(verdicts.size / samples.length);
  });

  const [files, notices] = [new Map<string, ScenarioFile>(), new Set<string>()];
  for (const [run, verdict] of [...verdicts].sort(([a], [b]) => a - b)) {
    if ("refusal" in verdict) {
      const { reason, place } = verdict.refusal;
      throw study.documentOf(run).locate(new InputError(inRun(reason, study, run), place));
    }
    for (const { written, path } of verdict.files) files.set(written, { written, path: resolve(path) });
    for (const notice of verdict.notices) notices.add(notice);
  }
  const sampled = samples.length < worthwhile.length ? samples.length : undefined;
  return { files: [...files.values()], notices: [...notices], sampled };
}
