// `warmup: auto`. A pilot run finds the length, and the run proper is then exactly the one with that length given.
// So workloads and metrics know the measured period from the start, and the measured requests do not choose it.

import { scheduleFaults } from "../emulator/faults.js";
import type { Strategy } from "../forwarder/strategy.js";
import {
  BATCHES,
  type Batch,
  halvesOf,
  Series,
  STEADY_FIGURES,
  slackOf,
  truncationOf,
} from "../metric/steady-state.js";
import type { OnProgress } from "../runtime/progress.js";
import { stillFilling } from "./drift-watch.js";
import { Driver } from "./driver.js";
import { networkFor } from "./network.js";
import type { Scenario } from "./scenario.js";
import { seconds } from "./traces.js";
import { worldOf } from "./world.js";

/** With fewer, a slow drift hides in the noise of the batches, and MSER takes it for a steady state. */
const MIN_REQUESTS = 100_000;
const MAX_REQUESTS = 10_000_000;
/** The pilot lasts at most this many measured periods, or an hour if that is longer. */
const MAX_DURATIONS = 128;
const HOUR_MS = 3_600_000;
/** The pilot's first stretch is its longest, halved this often. */
const DOUBLINGS = 20;

interface Verdict {
  readonly warmupMs: number;
  readonly steady: boolean;
  /** Steady, or nearly: MSER sometimes objects to mere noise, and in a long pilot to the slightest drift. */
  readonly settled: boolean;
  readonly pilotMs: number;
}

function playsWholeTrace({ document }: Scenario): boolean {
  return document.value.duration === undefined;
}

/** When the measured period ends, after a warm-up of that length. */
export function endOfRunMs(scenario: Scenario, warmupMs: number): number {
  return scenario.durationMs + (playsWholeTrace(scenario) ? scenario.warmupMs : warmupMs);
}

/** When the last workload has made its last request; infinite if it never has. */
function demandEndMs({ workloads }: Scenario): number {
  return Math.max(
    ...workloads.map(({ lastRequestMs = Infinity, stopMs }) => Math.min(lastRequestMs, stopMs)),
  );
}

/** Whether the last two quarters differ only by chance, or by less than half of what matters. */
function endsLevel(batches: readonly Batch[]): boolean {
  return STEADY_FIGURES.every((figure) => {
    const { first, second, standardError } = halvesOf(
      batches.slice(batches.length / 2).map((batch) => batch[figure]),
    );
    return Math.abs(second - first) <= Math.max(3 * standardError, slackOf(figure, second) / 2);
  });
}

/** `copies` is what the stores held at each doubling of the pilot, the present one last. */
function judge(batches: readonly Batch[], copies: readonly [atMs: number, count: number][]): Verdict {
  const [pilotMs = 0, now = 0] = copies.at(-1) ?? [];
  const cut = Math.max(
    ...STEADY_FIGURES.map((figure) => truncationOf(batches.map((batch) => batch[figure]))),
  );
  const storesMatter = batches.some(({ hitRatio }) => hitRatio > 0);
  const [filledMs = 0] = (storesMatter && copies.find(([, count]) => !stillFilling(count, now))) || [];
  // MSER leaves a bias as large as one batch's noise. That is lost in a mean over the rest of the pilot, but not
  // in a short period right after the cut, so go twice as far. A transient shorter than a batch may not be cut at all.
  const warmupMs = Math.max(2 * (batches[cut]?.startMs ?? 0), pilotMs / BATCHES, filledMs);
  const filled = filledMs < pilotMs;
  const steady = filled && cut <= batches.length / 2;
  return { warmupMs, steady, settled: steady || (filled && endsLevel(batches)), pilotMs };
}

/** Undefined if the requests are too few to judge by. */
function runPilot(scenario: Scenario, strategy: Strategy, onStretch: () => void): Verdict | undefined {
  const { durationMs } = scenario;
  const limitMs = playsWholeTrace(scenario) ? durationMs : Math.max(MAX_DURATIONS * durationMs, HOUR_MS);
  const longestMs = Math.min(limitMs, demandEndMs(scenario) + 1);
  const pilot = { ...scenario, durationMs: longestMs, intervalMs: undefined, metrics: [] };
  const driver = new Driver(pilot, strategy);
  const network = networkFor(driver, scenario, "objects");
  const { clock } = network;
  const series = new Series(longestMs / 2 ** DOUBLINGS);
  scheduleFaults(network, scenario.faultsUntil(longestMs));
  // By when they end, since the slower of the last requests have not ended yet.
  driver.start(worldOf(network), (outcome) => series.add(clock.now(), outcome));

  const copies: [number, number][] = [];
  let verdict: Verdict | undefined;
  for (let doublings = 0; doublings <= DOUBLINGS; doublings++, series.double()) {
    for (let batch = 1; batch <= BATCHES; batch++) {
      clock.runUntil((series.lengthMs * batch) / BATCHES);
      onStretch();
    }
    copies.push([series.lengthMs, network.routers.reduce((sum, { store }) => sum + store.size, 0)]);
    const batches = series.batches();
    if (batches.length > 0) verdict = judge(batches, copies);
    if (series.lengthMs < durationMs) continue;
    if (verdict?.steady && series.answered >= MIN_REQUESTS && series.lengthMs < longestMs) return verdict;
    if (series.answered >= MAX_REQUESTS) break;
  }
  // The demand may end with the pilot, and some must be left to measure.
  const halfMs = (verdict?.pilotMs ?? 0) / 2;
  return verdict && { ...verdict, warmupMs: verdict.steady ? Math.min(verdict.warmupMs, halfMs) : halfMs };
}

function noticesOf(scenario: Scenario, verdict: Verdict | undefined): string[] {
  const { warmupMs, durationMs } = scenario;
  const period = `the measured period, from ${seconds(warmupMs)} to ${seconds(warmupMs + durationMs)}`;
  const missed = scenario.faultsUntil(0).some(({ atMs }) => atMs > 0 && atMs < warmupMs);
  const endMs = demandEndMs(scenario);
  return [
    !verdict && "warmup: auto found too few answered requests to judge by, and took no warm-up",
    verdict?.settled === false &&
      `warmup: auto found no steady state in ${seconds(verdict.pilotMs)}, and took ${seconds(warmupMs)}; the figures may still be drifting`,
    missed && `faults come before ${period}; to measure them, give the warm-up a length`,
    endMs + 1 < warmupMs + durationMs && `the requests end at ${seconds(endMs)}, within ${period}`,
  ].filter((notice) => notice !== false);
}

/** The scenario for one strategy's run: as it is, unless its warm-up has yet to be found. */
export function withWarmup(scenario: Scenario, strategy: Strategy, onProgress?: OnProgress): Scenario {
  if (scenario.warmup !== "auto") return scenario;
  const verdict = scenario.document.locating(() =>
    runPilot(scenario, strategy, () => onProgress?.(`${strategy.name}, finding its warm-up`, 0)),
  );
  const warmupMs = Math.floor(verdict?.warmupMs ?? 0);
  const durationMs = endOfRunMs(scenario, warmupMs) - warmupMs;
  const found: Scenario = { ...scenario, warmup: "found", warmupMs, durationMs };
  const runNotices = noticesOf(found, verdict);
  const faults = scenario.document.locating(() => scenario.faultsUntil(warmupMs + durationMs, runNotices));
  return { ...found, faults, runNotices };
}
