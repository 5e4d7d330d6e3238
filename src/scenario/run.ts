import type { Outcome } from "../app/consumer.js";
import { scheduleFaults } from "../emulator/faults.js";
import type { Network } from "../emulator/network.js";
import type { VirtualClock } from "../emulator/virtual-clock.js";
import type { Strategy } from "../forwarder/strategy.js";
import { type Totals, totalsOf } from "../metric/network-figures.js";
import { type RunResult, withZeroCounts } from "../metric/results.js";
import { type OnProgress, partOf } from "../runtime/progress.js";
import { withBound } from "./bound/bound.js";
import { Driver } from "./driver.js";
import { networkFor } from "./network.js";
import type { Scenario } from "./scenario.js";
import { withWarmup } from "./warmup.js";
import { worldOf } from "./world.js";

const EVENTS_PER_REPORT = 20_000;
/** After the last request has ended, its updates get this long to arrive. A scheme may never fall silent. */
export const AFTERMATH_MS = 10_000;

export interface RunOptions {
  readonly onProgress?: OnProgress | undefined;
  /** Sees each run's network before its first event, to subscribe to it. */
  readonly onNetwork?: ((network: Network, strategy: Strategy) => void) | undefined;
  /** Sees each request end, those of the warm-up too. Unlike subscribing, it does not slow the run. */
  readonly onOutcome?: ((outcome: Outcome) => void) | undefined;
  /** Called when the workloads have started, and after each event of the emulator. */
  readonly afterEvent?: (() => void) | undefined;
  /** Sees each run end. */
  readonly onResult?: ((result: RunResult) => void) | undefined;
}

/** Returns whether that many events were due by `limitMs`. */
function runEvents(clock: VirtualClock, count: number, limitMs: number, afterEach?: () => void): boolean {
  for (let left = count; left > 0; left--) {
    if (!clock.step(limitMs)) return false;
    afterEach?.();
  }
  return true;
}

function runOnce(scenario: Scenario, strategy: Strategy, options: RunOptions): RunResult {
  const { warmupMs, durationMs } = scenario;
  const endMs = warmupMs + durationMs;
  const driver = new Driver(scenario, strategy);
  const network = networkFor(driver, scenario);
  const { clock } = network;
  let atWarmup: Totals | undefined;
  if (warmupMs > 0) {
    clock.schedule(warmupMs, () => {
      atWarmup = totalsOf(network);
    });
  }
  options.onNetwork?.(network, strategy);
  scheduleFaults(network, scenario.faults);
  driver.start(worldOf(network), options.onOutcome);

  const { afterEvent } = options;
  afterEvent?.();
  for (let count = 1; runEvents(clock, count, endMs, afterEvent); count = EVENTS_PER_REPORT) {
    options.onProgress?.(strategy.name, clock.now() / endMs);
  }
  clock.runUntil(endMs);
  const atStop = network.linkTotals();
  while (driver.open > 0 && runEvents(clock, 1, Number.POSITIVE_INFINITY, afterEvent));
  const limitMs = clock.now() + AFTERMATH_MS;
  while (network.inFlight > 0 && runEvents(clock, 1, limitMs, afterEvent));
  return driver.result(atWarmup, atStop, totalsOf(network));
}

/** Emulates the scenario once for each of its strategies, on the same requests. */
export function runScenario(scenario: Scenario, options: RunOptions = {}): RunResult[] {
  const { strategies, document } = scenario;
  return withZeroCounts(
    strategies.map((strategy, index) => {
      const onProgress = partOf(
        options.onProgress,
        index / strategies.length,
        (index + 1) / strategies.length,
      );
      const warmed = withWarmup(scenario, strategy, onProgress);
      const measured = document.locating(() => runOnce(warmed, strategy, { ...options, onProgress }));
      const result = scenario.bound
        ? withBound(measured, warmed, { onProgress: (label) => onProgress(label, 1) })
        : measured;
      options.onResult?.(result);
      return result;
    }),
  );
}
