import type { Consumer, Done, Outcome, RequestOptions } from "../app/consumer.js";
import { scheduleFaults } from "../emulator/faults.js";
import { Network } from "../emulator/network.js";
import type { NetworkOptions } from "../emulator/options.js";
import type { VirtualClock } from "../emulator/virtual-clock.js";
import type { Strategy } from "../forwarder/strategy.js";
import type { Name } from "../packet/name.js";
import type { Clock } from "../runtime/clock.js";
import { Random } from "../runtime/random.js";
import { runFigures, type Totals, totalsOf } from "./network-figures.js";
import { RequestMeter } from "./request-meter.js";
import type { RunResult } from "./results.js";
import type { RigFigures, RigRun } from "./rig.js";
import type { Scenario } from "./scenario/scenario.js";

const EVENTS_PER_REPORT = 20_000;
/** After the last request has ended, its updates get this long to arrive. A scheme may never fall silent. */
export const AFTERMATH_MS = 10_000;

/** Says what is being worked on, and what share of the whole job is done. */
export type OnProgress = (label: string, done: number) => void;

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

/** What workloads need of the world that they run in: the emulator, or a testbed. */
export interface Stage {
  readonly clock: Clock;
  readonly consumers: readonly Consumer[];
  request(consumer: Consumer, name: Name, done: Done, options: RequestOptions): void;
}

export interface Started {
  /** How many requests have not ended. */
  open(): number;
  details(): RigFigures;
}

/** `network` is called only by rigs that need more than a stage. */
export function startWorkloads(
  scenario: Scenario,
  stage: Stage,
  network: () => Network,
  meter: RequestMeter,
  { onOutcome }: RunOptions,
): Started {
  const { warmupMs, durationMs } = scenario;
  const endMs = warmupMs + durationMs;
  let open = 0;
  const reporters = scenario.workloads.map((placed, index) => {
    const hosts = placed.consumers.map((at) => stage.consumers[at] as Consumer);
    const record = meter.recorder(placed.prefix.uri);
    const finish: Done = (outcome) => {
      open--;
      record(outcome);
      onOutcome?.(outcome);
    };
    const finishThen =
      (done: Done): Done =>
      (outcome) => {
        finish(outcome);
        done(outcome);
      };
    const fetch: RigRun["fetch"] = (at, name, done, options) => {
      open++;
      const request = options ? { ...placed.request, ...options } : placed.request;
      stage.request(hosts[at] as Consumer, name, done ? finishThen(done) : finish, request);
    };
    return placed.rig.start({
      get network() {
        return network();
      },
      clock: stage.clock,
      random: new Random(scenario.network.seed).stream(`workload ${index}`),
      prefix: placed.prefix,
      consumers: hosts.map(({ port }) => port.id),
      warmupMs,
      endMs,
      fetch,
      request(at, name, done) {
        if (stage.clock.now() < endMs) fetch(at, name, done);
      },
    });
  });
  return { open: () => open, details: () => Object.assign({}, ...reporters.map((report) => report?.())) };
}

/** The network of one run, as the scenario's rigs want it. */
export function networkOptions(scenario: Scenario, strategy: Strategy): NetworkOptions {
  const plain: NetworkOptions = { ...scenario.network, strategy };
  return scenario.workloads.reduce((all, { rig }) => rig.configure?.(all) ?? all, plain);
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
  const network = new Network(networkOptions(scenario, strategy));
  const { clock } = network;
  const meter = new RequestMeter(scenario);
  let atWarmup: Totals | undefined;
  if (warmupMs > 0) {
    clock.schedule(warmupMs, () => {
      atWarmup = totalsOf(network);
    });
  }
  options.onNetwork?.(network, strategy);
  scheduleFaults(network, scenario.faults);
  const { open, details } = startWorkloads(scenario, network, () => network, meter, options);

  const { afterEvent } = options;
  afterEvent?.();
  for (let count = 1; runEvents(clock, count, endMs, afterEvent); count = EVENTS_PER_REPORT) {
    options.onProgress?.(strategy.name, clock.now() / endMs);
  }
  clock.runUntil(endMs);
  while (open() > 0 && runEvents(clock, 1, Number.POSITIVE_INFINITY, afterEvent));
  const limitMs = clock.now() + AFTERMATH_MS;
  while (network.inFlight > 0 && runEvents(clock, 1, limitMs, afterEvent));

  const figures = runFigures(meter.results(), atWarmup, totalsOf(network));
  return {
    strategy: strategy.name,
    options: strategy.given,
    seed: scenario.network.seed,
    ...figures,
    details: details(),
  };
}

/** Emulates the scenario once for each of its strategies, on the same requests. */
export function runScenario(scenario: Scenario, options: RunOptions = {}): RunResult[] {
  const { strategies, document } = scenario;
  return strategies.map((strategy, index) => {
    const onProgress: OnProgress = (label, done) =>
      options.onProgress?.(label, (index + done) / strategies.length);
    const result = document.locating(() => runOnce(scenario, strategy, { ...options, onProgress }));
    options.onResult?.(result);
    return result;
  });
}
