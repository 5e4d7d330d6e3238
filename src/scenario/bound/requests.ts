import type { Consumer } from "../../app/consumer.js";
import { Network } from "../../emulator/network.js";
import { sumOf } from "../../metric/statistics.js";
import type { Name } from "../../packet/name.js";
import { InputError } from "../../runtime/errors.js";
import type { OnProgress } from "../../runtime/progress.js";
import { counted } from "../../runtime/text.js";
import { none } from "../../strategy/on-path/none.js";
import type { Demand, DemandOptions } from "../../workload/workload.js";
import { Driver } from "../driver.js";
import type { Scenario } from "../scenario.js";
import type { PlacedWorkload } from "../workloads.js";

const MOST_CONTENTS = 2e6;
const MOST_WEIGHTS = 2e7;
const MOST_REQUESTS = 2e7;
const REQUESTS_PER_REPORT = 20_000;

/** Consumers who ask alike. */
interface Askers {
  /** Indices into the topology's consumers. */
  readonly consumers: readonly number[];
  readonly contents: readonly number[];
  /** For each of those contents, the share of all requests that one of these consumers makes for it. */
  readonly shares: Float64Array;
}

/** Who asks for what. Contents are numbered from 0. */
export interface Requests {
  readonly names: readonly Name[];
  readonly askers: readonly Askers[];
  /** The sizes that single requests named. */
  readonly sizesBytes: ReadonlyMap<number, number>;
  /** The content of each request in turn, if the shares were counted in a run and not stated. */
  readonly played?: { readonly contents: readonly number[]; readonly firstMeasured: number };
}

function checkCount(count: number, most: number, noun: string): void {
  if (count <= most) return;
  throw new InputError(`too large to bound: it has more than ${counted(most, noun)}`, { path: ["workload"] });
}

function unmeasured(): InputError {
  return new InputError("makes no request in the measured period", { path: ["workload"] });
}

class Numbering {
  readonly names: Name[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(name: Name): number {
    let number = this.numbers.get(name.uri);
    if (number === undefined) {
      number = this.names.push(name) - 1;
      this.numbers.set(name.uri, number);
      checkCount(this.names.length, MOST_CONTENTS, "content");
    }
    return number;
  }
}

function stated({ workloads, warmupMs, durationMs }: Scenario): Requests {
  const measuredMs = ({ startMs, stopMs }: PlacedWorkload): number =>
    Math.max(0, Math.min(stopMs, warmupMs + durationMs) - Math.max(startMs, warmupMs));
  const parts = workloads.flatMap((placed) =>
    (placed.plan.popularity ?? []).map((popularity) => ({
      popularity,
      rate: (popularity.rate * measuredMs(placed)) / durationMs,
      consumers: popularity.consumers?.map((at) => placed.consumers[at] as number) ?? placed.consumers,
    })),
  );
  for (const { popularity } of parts) checkCount(popularity.contents, MOST_CONTENTS, "content");
  checkCount(sumOf(parts.map(({ popularity }) => popularity.contents)), MOST_WEIGHTS, "stated weight");
  const totalRate = sumOf(parts.map(({ rate, consumers }) => rate * consumers.length));
  if (totalRate === 0) throw unmeasured();
  const numbering = new Numbering();
  const askers = parts.map(({ popularity, rate, consumers }) => {
    const ranks = Array.from({ length: popularity.contents }, (_, index) => index + 1);
    const weights = Float64Array.from(ranks, (rank) => popularity.weightOf(rank));
    const scale = rate / totalRate / sumOf(weights);
    if (!Number.isFinite(scale) || weights.some((weight) => !(weight >= 0 && weight * scale >= 0)))
      throw new InputError("its popularity needs a rate and weights of 0 or more, and some above 0", {
        path: ["workload"],
      });
    const contents = ranks.map((rank) => numbering.numberOf(popularity.nameOf(rank)));
    return { consumers, contents, shares: weights.map((weight) => weight * scale) };
  });
  return { names: numbering.names, askers, sizesBytes: new Map() };
}

function unbounded(why: string): InputError {
  return new InputError(`cannot be bounded: it ${why}, so its requests may depend on the strategy`, {
    path: ["workload"],
  });
}

/** The same workload, but that it is refused if it tries to learn what becomes of its requests. */
function deaf(placed: PlacedWorkload): PlacedWorkload {
  const start = (demand: Demand): unknown => {
    const guarded =
      (ask: Demand["request"]): Demand["request"] =>
      (at, name, done, options) => {
        if (done) throw unbounded("waits for answers");
        ask(at, name, done, options);
      };
    Object.assign(demand, { request: guarded(demand.request), followUp: guarded(demand.followUp) });
    Object.defineProperty(demand, "network", {
      enumerable: false,
      get() {
        throw unbounded("looks inside the network");
      },
    });
    return placed.plan.start(demand);
  };
  return { ...placed, plan: { start } };
}

/** Lets the workloads make the requests of a run, and sends none of them. */
function played(scenario: Scenario, onProgress: OnProgress): Requests {
  const { warmupMs, durationMs, workloads } = scenario;
  const endMs = warmupMs + durationMs;
  const { clock, consumers } = new Network({ topology: scenario.network.topology });
  const numbering = new Numbering();
  const counts = new Map(consumers.map((consumer) => [consumer, new Map<number, number>()]));
  const sizesBytes = new Map<number, number>();
  const contents: number[] = [];
  let firstMeasured = 0;
  const request = (consumer: Consumer, name: Name, _: unknown, { sizeBytes }: DemandOptions): void => {
    const content = numbering.numberOf(name);
    checkCount(contents.push(content), MOST_REQUESTS, "request");
    if (contents.length % REQUESTS_PER_REPORT === 0) onProgress("counting requests", clock.now() / endMs);
    if (sizeBytes !== undefined)
      sizesBytes.set(content, Math.min(sizeBytes, sizesBytes.get(content) ?? sizeBytes));
    const own = counts.get(consumer);
    if (clock.now() < warmupMs) firstMeasured++;
    else own?.set(content, (own.get(content) ?? 0) + 1);
  };
  const driver = new Driver({ ...scenario, metrics: [], workloads: workloads.map(deaf) }, none);
  driver.start({
    clock,
    consumers,
    network: undefined,
    request,
    hopsToOrigin: () => undefined,
    storedNames: () => [],
  });
  clock.runUntil(endMs);

  const measured = contents.length - firstMeasured;
  if (measured === 0) throw unmeasured();
  const askers = [...counts.values()].map((own, consumer) => ({
    consumers: [consumer],
    contents: [...own.keys()],
    shares: Float64Array.from(own.values(), (count) => count / measured),
  }));
  return {
    names: numbering.names,
    askers: askers.filter(({ shares }) => shares.length > 0),
    sizesBytes,
    played: { contents, firstMeasured },
  };
}

export function requestsOf(scenario: Scenario, onProgress: OnProgress): Requests {
  const { workloads } = scenario;
  if (workloads.some(({ plan }) => plan.configure)) throw unbounded("changes the network");
  if (workloads.some(({ contents }) => contents.chunks))
    throw unbounded("waits for answers to ask for more chunks");
  return workloads.every(({ plan }) => plan.popularity) ? stated(scenario) : played(scenario, onProgress);
}
