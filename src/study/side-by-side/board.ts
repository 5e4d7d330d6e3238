import type { Mapping } from "../../input/document.js";
import type { RunResult } from "../../metric/results.js";
import type { OnProgress } from "../../runtime/progress.js";
import { runScenario } from "../../scenario/run.js";
import type { Scenario } from "../../scenario/scenario.js";

/** How a scenario's runs stand, in memory that the threads share. Each list has a place for each strategy. */
export interface Board {
  /** 1 once a thread has taken the run. */
  readonly taken: Int32Array;
  /** The share of the run that is done. */
  readonly done: Float32Array;
}

/** What a helping thread starts with. */
export interface Briefing {
  readonly scenario: Mapping;
  readonly folder: string;
  readonly board: Board;
  /** The main thread only waits. Otherwise it works from the first run on, and the helpers from the last. */
  readonly large: boolean;
}

/** What a helping thread sends for each run: its result, or the message of a RunError, such as that of a full heap. */
export type Delivery = readonly [index: number, ending: RunResult | string];

export function emptyBoard(runs: number): Board {
  const memory = (): SharedArrayBuffer => new SharedArrayBuffer(4 * runs);
  return { taken: new Int32Array(memory()), done: new Float32Array(memory()) };
}

/** Returns false if another thread was first. */
export function take({ taken }: Board, index: number): boolean {
  return Atomics.exchange(taken, index, 1) === 0;
}

export function runOne(scenario: Scenario, index: number, board: Board, onProgress?: OnProgress): RunResult {
  const [result] = runScenario(
    { ...scenario, strategies: scenario.strategies.slice(index, index + 1) },
    {
      onProgress(label, done) {
        board.done[index] = done;
        onProgress?.(label, done);
      },
    },
  );
  board.done[index] = 1;
  return result as RunResult;
}
