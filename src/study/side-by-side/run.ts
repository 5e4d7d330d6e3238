// One scenario's strategies on several cores. Unlike a sweep's pool it works in the main thread too, which has the
// scenario loaded already, unless the network is large.

import { statSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { PACKAGE_FOLDER } from "../../input/package.js";
import { type RunResult, withZeroCounts } from "../../metric/results.js";
import { RunError } from "../../runtime/errors.js";
import type { OnProgress } from "../../runtime/progress.js";
import { tuneForOneThread } from "../../runtime/tuning.js";
import type { Scenario } from "../../scenario/scenario.js";
import { type Briefing, type Delivery, emptyBoard, runOne, take } from "./board.js";

const HELPER = join(PACKAGE_FOLDER, "dist/study/side-by-side/helper.js");
/** Runs that are over sooner than this would be over before a thread had started. */
const ALONE_MS = 50;
const POLL_MS = 10;
/** What a run is taken to need. */
const RUN_BYTES = 512 * 2 ** 20;
const ROUTER_BYTES = 20_000;
/**
 * From this size on, the waiting requests outgrow V8's space for new objects, and are copied again and again. Only a
 * new thread can have a larger one, so the main thread leaves all runs to others.
 */
const LARGE_ROUTERS = 8000;
const LARGE_YOUNG_MIB = 192;

/** A pipe gives its bytes only once. */
function canBeReadAgain(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && (stats.isFile() || stats.isDirectory());
}

function mayUseThreads({ document, files }: Scenario, wanted: number | undefined): boolean {
  if (wanted === 1 || !files.every(({ path }) => canBeReadAgain(path))) return false;
  // A plug-in may print, or keep something from run to run, and each thread would have a copy of its own.
  return wanted !== undefined || [document.value.plugins ?? []].flat().length === 0;
}

/** How many runs to make at once. */
export function threadsFor(scenario: Scenario, wanted?: number): number {
  const { network, strategies } = scenario;
  if (!mayUseThreads(scenario, wanted)) return 1;
  if (wanted !== undefined) return Math.min(wanted, strategies.length);
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  const fitting = Math.floor(memory / 2 / (RUN_BYTES + ROUTER_BYTES * network.topology.nodes.length));
  return Math.max(1, Math.min(availableParallelism(), strategies.length, fitting));
}

/** Gives what `runScenario` gives, and throws what it throws. `wanted` is the number of threads. */
export async function runSideBySide(
  scenario: Scenario,
  wanted: number | undefined,
  onProgress?: OnProgress,
): Promise<RunResult[]> {
  const { strategies, document, network } = scenario;
  const board = emptyBoard(strategies.length);
  const endings: Delivery[1][] = [];
  const results: RunResult[] = [];
  const helpers = new Set<Worker>();
  const large = network.topology.nodes.length >= LARGE_ROUTERS && mayUseThreads(scenario, wanted);
  let unstarted = threadsFor(scenario, wanted) - (large ? 0 : 1);
  if (unstarted === 0) tuneForOneThread();
  const startMs = performance.now();

  const startHelpers = (): void => {
    const workerData: Briefing = {
      scenario: document.value,
      folder: document.folder,
      board,
      large,
    };
    const resourceLimits = large ? { maxYoungGenerationSizeMb: LARGE_YOUNG_MIB } : {};
    for (; unstarted > 0; unstarted--) {
      const helper = new Worker(HELPER, { workerData, resourceLimits });
      helpers.add(helper);
      helper.on("message", ([index, ending]: Delivery) => (endings[index] = ending));
      // The main thread makes a failed run again, and so meets the error as it would have alone.
      helper.on("error", () => {});
      helper.on("exit", () => helpers.delete(helper));
    }
  };
  const report = (label: string): void => {
    if (performance.now() - startMs >= ALONE_MS) startHelpers();
    onProgress?.(label, board.done.reduce((sum, done) => sum + done, 0) / strategies.length);
  };

  try {
    if (large) startHelpers();
    for (const [index, { name }] of strategies.entries()) {
      const isTaken = large || !take(board, index);
      while (isTaken && endings[index] === undefined && helpers.size > 0) {
        await sleep(large ? 10 * POLL_MS : POLL_MS);
        report(name);
      }
      const ending = endings[index] ?? runOne(scenario, index, board, report);
      if (typeof ending === "string") throw new RunError(ending);
      results.push(ending);
    }
    return withZeroCounts(results);
  } finally {
    await Promise.all([...helpers].map((helper) => helper.terminate()));
  }
}
