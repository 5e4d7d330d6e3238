// Each judge runs one case and returns what it broke.

import type { Network } from "../emulator/network.js";
import type { TableDump } from "../forwarder/dump.js";
import { optionsOf, type Strategy } from "../forwarder/strategy.js";
import { Name } from "../packet/name.js";
import { DEFAULT_LIFETIME_MS } from "../packet/packets.js";
import { SILENT_REFRESHES } from "../strategy/trail/context.js";
import { keepBestRoutesOnly, losesForEver, watchRetries, worseWithAlternates } from "./alternates.js";
import { AnswerWatch } from "./answer-watch.js";
import { type BuildOptions, type Case, type CaseNetwork, isReachable } from "./case.js";
import { GainChecks } from "./gain-checks.js";
import { nameIn } from "./history.js";
import { capacityViolations, pitViolations, trailViolations } from "./table-checks.js";
import { ENDLESS, type Violation } from "./violation.js";

/** Far more than any case of a dozen routers needs, floods included. */
const MAX_EVENTS = 50_000;
const EVENTS_PER_LOSSY_REQUEST = 1000;
/** Once all requests have ended, a strategy has this long to fall silent, and must stay so as long again. */
const QUIET_MS = 30_000;
/** A PIT of one to three entries serves a burst of requests one by one. */
const RETRIES_WITH_TINY_PITS = 200;

const UNSTEADY =
  "Look for Math.random, Date, state outside `state`, or a Map keyed by a Name and not its .uri";

/** Builds the case's network. Whoever runs a judge passes this in, to record the history if it wants one. */
export type BuildCase = (options: BuildOptions) => CaseNetwork;
export type Judge = (given: Case, strategy: Strategy, build: BuildCase) => Violation[];

function runUntil(network: Network, timeMs: number, mostEvents = MAX_EVENTS): boolean {
  for (let events = 0; network.clock.step(timeMs); events++) if (events > mostEvents) return false;
  network.clock.runUntil(timeMs);
  return true;
}

function playOut({ network, endMs }: CaseNetwork, mostEvents = MAX_EVENTS): boolean {
  return runUntil(network, endMs, mostEvents) && network.settle(mostEvents);
}

function fallsSilent(network: Network): boolean {
  const sent = (): string =>
    JSON.stringify(network.routers.map(({ faces }) => faces.map((face) => face.sent)));
  if (!runUntil(network, network.nowMs + QUIET_MS)) return false;
  const before = sent();
  return runUntil(network, network.nowMs + QUIET_MS) && sent() === before;
}

function dumpsOf(network: Network): TableDump[] {
  return network.routers.map((router) => router.dump());
}

function isHarsh({ faults, limits, stores, freshnessMs }: Case): boolean {
  return (
    faults.length > 0 ||
    limits !== undefined ||
    freshnessMs !== undefined ||
    Object.values(stores).includes(0)
  );
}

/** Where nothing is lost, the first Interest must do. Under faults, consumers retry as they do by default. */
function patience({ faults, limits }: Case): BuildOptions {
  if (limits?.pit !== undefined) return { retries: RETRIES_WITH_TINY_PITS };
  return faults.length > 0 ? {} : { retries: 0, timeoutMs: DEFAULT_LIFETIME_MS };
}

function compareRoutes(given: Case, build: BuildCase): Violation[] {
  const [mesh, single] = [build({ wire: "objects" }), build({ wire: "objects" })];
  keepBestRoutesOnly(given, single);
  const [withAlternates, without] = [watchRetries(mesh), watchRetries(single)];
  const mostEvents = MAX_EVENTS + EVENTS_PER_LOSSY_REQUEST * given.requests.length;
  if (!playOut(mesh, mostEvents) || !playOut(single, mostEvents)) return [ENDLESS];
  return worseWithAlternates(withAlternates, without);
}

/** Every request that can be is answered, the network falls silent, the PITs drain and no table overflows. */
function survival(given: Case, built: CaseNetwork): Violation[] {
  const answers = new AnswerWatch(built.network);
  if (!playOut(built) || !fallsSilent(built.network)) return [ENDLESS];
  const owed = answers.unanswered.filter(({ router = "", name = "" }) =>
    isReachable(given, router.replace(/^.*?@/, ""), name),
  );
  const dumps = dumpsOf(built.network);
  const duplicating = given.faults.some((fault) => fault.kind === "impair" && fault.duplicate);
  return [
    ...owed,
    ...(duplicating ? [] : answers.surplus),
    ...pitViolations(dumps),
    ...capacityViolations(dumps),
  ];
}

/** What any strategy must keep to. A second run, without the codec, must give the same history. */
export const conformanceJudge: Judge = (given, _strategy, build) => {
  if (losesForEver(given)) return compareRoutes(given, build);
  const first = build({ ...patience(given), wire: "bytes" });
  const history = first.record();
  const violations = survival(given, first);
  if (violations.length > 0) return violations;
  const second = build({ ...patience(given), wire: "objects" });
  const again = second.record();
  survival(given, second);
  const at = [...history, ""].findIndex((line, i) => line !== (again[i] ?? ""));
  if (at < 0) return [];
  const show = (lines: string[]): string => `"${lines[at]?.trim() ?? "the end"}"`;
  const name = nameIn(history[at] ?? again[at] ?? "");
  return [
    {
      invariant: "deterministic",
      name,
      expected: `${show(history)} in a second run too`,
      actual: `${show(again)}. ${UNSTEADY}`,
    },
  ];
};

/** After the faults, each consumer asks for each name once. That use must have put every trail right. */
function repair(given: Case, strategy: Strategy, network: Network): Violation[] {
  for (const { a, b } of given.links) network.restoreLink(a, b);
  network.reroute();
  const { refresh = 0 } = optionsOf(strategy) as { refresh?: number };
  if (!network.settle(MAX_EVENTS) || !runUntil(network, network.nowMs + SILENT_REFRESHES * refresh + 1))
    return [ENDLESS];
  const answers = new AnswerWatch(network);
  for (const name of new Set(given.requests.map((request) => request.name))) {
    for (const { id } of network.routers) {
      network.request(id, name);
      if (!network.settle(MAX_EVENTS)) return [ENDLESS];
    }
  }
  // A full table has to leave out some entries, however well the rest is kept.
  const partial = network.routers.some(({ counters }) => counters.trailsDisplaced > 0);
  return [...answers.unanswered, ...(partial ? [] : trailViolations(dumpsOf(network)))];
}

/** The six invariants, without one retransmission; or under faults, survival and then repair. */
export const trailJudge: Judge = (given, strategy, build) => {
  if (isHarsh(given)) {
    const harsh = build(patience(given));
    const violations = survival(given, harsh);
    return violations.length > 0 ? violations : repair(given, strategy, harsh.network);
  }
  const plain = build({ retries: 0 });
  const answers = new AnswerWatch(plain.network);
  if (!playOut(plain)) return [ENDLESS];
  return [...trailViolations(dumpsOf(plain.network)), ...answers.unanswered, ...answers.surplus];
};

/** ccd-gain's entries are right once the network is silent; after faults, once each router has seen a request. */
export const gainJudge: Judge = (given, _strategy, build) => {
  const built = build(patience(given));
  const { network } = built;
  const checks = new GainChecks(network, given.faults.length === 0);
  const violations = survival(given, built);
  if (violations.length > 0) return violations;
  if (isHarsh(given)) {
    for (const { a, b } of given.links) network.restoreLink(a, b);
    network.reroute();
    for (const { prefix } of given.origins) {
      for (const { id } of network.routers) {
        network.request(id, Name.from(prefix).append(`repair-${id}`));
        if (!network.settle(MAX_EVENTS)) return [ENDLESS];
      }
    }
    if (!fallsSilent(network)) return [ENDLESS];
  }
  return network.routers.some(({ counts }) => counts.entriesRefused) ? [] : checks.violations();
};
