import { createHash } from "node:crypto";
import { serialize } from "node:v8";
import { LRUCache } from "lru-cache";
import type { Model } from "../../metric/bound/candidates.js";
import { beladyHits, cheHitRatio } from "../../metric/bound/hits.js";
import { sumOfLargest } from "../../metric/bound/largest.js";
import type { Placement, Worth } from "../../metric/bound/problem.js";
import { solve } from "../../metric/bound/solve.js";
import type { RunResult } from "../../metric/results.js";
import { sumOf } from "../../metric/statistics.js";
import type { Name } from "../../packet/name.js";
import { InputError } from "../../runtime/errors.js";
import { type OnProgress, partOf } from "../../runtime/progress.js";
import type { Scenario } from "../scenario.js";
import { allLinks } from "../topology.js";
import { type Requests, requestsOf } from "./requests.js";
import { type Survey, surveyOf } from "./survey.js";

/** How well any fixed placement of copies could do, if every request went to its nearest copy. */
export interface Bound {
  /** The mean delay with the best placement that was found. */
  readonly bestDelayMs: number;
  /** No fixed placement has a lower mean delay. */
  readonly lowerBoundMs: number;
  /** The mean delay with no copies, along the scenario's routes. */
  readonly noCacheDelayMs: number;
  /** No fixed placement has a higher hit ratio. */
  readonly mostHits: number;
  /** The hit ratio of the best placement that was found. */
  readonly bestHitRatio: number;
  /** Che's approximation for one LRU store, the scenario's largest, that sees every request. Null for a trace. */
  readonly cheHitRatio: number | null;
  /** Belady's limit for one cold store with the room of all. Null, as are the next two, unless requests were counted. */
  readonly beladyHits: number | null;
  readonly beladyHitRatio: number | null;
  /** Those of the measured period. */
  readonly requests: number | null;
  /** The best placement that was found: the names at each router that has a store. */
  readonly placement: Readonly<Record<string, readonly Name[]>>;
  /** What the figures assume, and what they leave out. */
  readonly notices: readonly string[];
}

export interface BoundOptions {
  readonly onProgress?: OnProgress | undefined;
}

const COUNTING_SHARE = 0.1;
const IN_DETAILS = ["bestDelayMs", "lowerBoundMs", "bestHitRatio", "mostHits"] as const;
const CAVEAT =
  "the bound is for fixed placements under independent requests; locality in time, and the PIT, can beat it";

/** Sums of many shares are not exact, and 44 ms should read as 44. */
function rounded(value: number): number {
  return Math.max(0, Number(value.toFixed(9)));
}

interface Solved extends Worth {
  readonly placement: Placement;
  readonly mostSavingMs: number;
}

/** A sweep meets the same problem again with each strategy, and mostly with each seed. */
const solved = new LRUCache<string, Solved>({ max: 64 });

function solveOnce(model: Model, onProgress: OnProgress): Solved {
  const key = createHash("sha256").update(serialize(model)).digest("hex");
  const known = solved.get(key);
  if (known) return known;
  const solution = solve(model, onProgress);
  const whole = { ...solution, mostSavingMs: solution.mostSavingMs() };
  solved.set(key, whole);
  return whole;
}

function solveScenario<S extends { readonly placement: Placement }>(
  scenario: Scenario,
  solver: (model: Model, onProgress: OnProgress) => S,
  { onProgress }: BoundOptions,
) {
  return scenario.document.locating(() => {
    const requests = requestsOf(scenario, partOf(onProgress, 0, COUNTING_SHARE));
    const survey = surveyOf(scenario, requests);
    const solution = solver(survey.model, partOf(onProgress, requests.played ? COUNTING_SHARE : 0, 1));
    const namesAt = (store: number): Name[] =>
      (solution.placement[store] ?? []).map((content) => requests.names[content] as Name);
    const placement = Object.fromEntries(survey.stores.map((id, store) => [id, namesAt(store)]));
    return { requests, survey, solution, placement };
  });
}

/** Each content's share of all requests. */
function sharesOf({ names, askers }: Requests): Float64Array {
  const totals = new Float64Array(names.length);
  for (const { consumers, contents, shares } of askers)
    for (const [index, content] of contents.entries())
      (totals[content] as number) += consumers.length * (shares[index] as number);
  return totals;
}

function noticesOf({ network, faults }: Scenario, { played }: Requests, survey: Survey): string[] {
  const { topology, origins = [] } = network;
  const links = allLinks(topology);
  const ignored = Object.entries({
    bandwidth: links.some(({ bandwidthBps }) => Number.isFinite(bandwidthBps)),
    loss: links.some(({ loss }) => loss > 0),
    jitter: links.some(({ jitterMs }) => jitterMs > 0),
    freshness: origins.some(({ freshnessMs }) => freshnessMs !== undefined),
    "faults and moves": faults.length > 0,
  }).flatMap(([what, present]) => (present ? what : []));
  return [
    played &&
      "the workload states no fixed popularity, so the bound counts the requests of the measured period",
    ignored.length > 0 && `the bound counts the links' delays alone, and leaves out: ${ignored.join(", ")}`,
    rounded(survey.routedMs - survey.directMs) > 0 &&
      `the routes are not those of least delay; the placements take those, which gives ${survey.directMs.toFixed(2)} ms with no cache`,
  ].flatMap((notice) => notice || []);
}

/** The `placement` of `boundScenario`, without the time that the lower bound takes. `tell` hears what it leaves out. */
export function bestPlacement(scenario: Scenario, tell?: (notice: string) => void): Bound["placement"] {
  const { requests, survey, placement } = solveScenario(scenario, solve, {});
  for (const notice of noticesOf(scenario, requests, survey)) tell?.(notice);
  return placement;
}

/** Works out the bound, with no emulation. Throws an InputError, with the reason, for what it cannot bound or fit. */
export function boundScenario(scenario: Scenario, options: BoundOptions = {}): Bound {
  const { requests, survey, solution, placement } = solveScenario(scenario, solveOnce, options);
  const { capacities } = survey.model;
  const { played } = requests;
  const room = sumOf(capacities);
  const largestStore = capacities.reduce((most, capacity) => Math.max(most, capacity), 0);
  const shares = sharesOf(requests);
  const counts = played && {
    hits: beladyHits(played.contents, room, played.firstMeasured),
    requests: played.contents.length - played.firstMeasured,
  };
  return {
    bestDelayMs: rounded(survey.directMs - solution.savingMs),
    lowerBoundMs: rounded(survey.directMs - solution.mostSavingMs),
    noCacheDelayMs: rounded(survey.routedMs),
    mostHits: rounded(sumOfLargest(shares, room)),
    bestHitRatio: rounded(solution.hitRatio),
    cheHitRatio: played ? null : rounded(cheHitRatio(shares, largestStore)),
    beladyHits: counts?.hits ?? null,
    beladyHitRatio: counts ? counts.hits / counts.requests : null,
    requests: counts?.requests ?? null,
    placement,
    notices: [CAVEAT, ...noticesOf(scenario, requests, survey)],
  };
}

/** A run's result with the bound among its details, or with a notice of why there is none. */
export function withBound(result: RunResult, scenario: Scenario, options: BoundOptions = {}): RunResult {
  try {
    const bound = boundScenario(scenario, options);
    const figures = IN_DETAILS.map((name) => [`bound.${name}`, bound[name]]);
    // Whoever draws the bound says what it is for, and a notice on every run would hide the others.
    const notices = bound.notices.filter((notice) => notice !== CAVEAT);
    return {
      ...result,
      details: { ...result.details, ...Object.fromEntries(figures) },
      notices: [...new Set([...result.notices, ...notices])],
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      ...result,
      notices: [...result.notices, `has no bound: ${[...(error.place.path ?? []), error.reason].join(": ")}`],
    };
  }
}
