// fast-check shrinks the numbers from which a case was drawn, which takes thousands of runs. Cutting whole
// requests, faults and routers out of the case itself takes about a hundred.

import type { TimedFault } from "../emulator/faults.js";
import type { Case, CaseLink } from "./case.js";

function* withFewerRequests(given: Case): Generator<Case> {
  const { requests } = given;
  for (let size = requests.length >> 1; size >= 1; size >>= 1) {
    for (let at = 0; at < requests.length; at += size)
      yield { ...given, requests: requests.toSpliced(at, size) };
  }
}

function harms(fault: TimedFault): boolean {
  return fault.kind === "impair" && Boolean(fault.loss || fault.jitterMs || fault.duplicate);
}

/** Without the end of an impairment, or the rerouting after a repair, a right strategy would fail too. */
function isNeeded(fault: TimedFault, all: readonly TimedFault[]): boolean {
  if (fault.kind === "impair") return !harms(fault) && all.some(harms);
  return (
    fault.kind === "reroute" && all.some((other) => other.kind === "link-up" && other.atMs === fault.atMs)
  );
}

function* withFewerTroubles(given: Case): Generator<Case> {
  const { faults, limits, freshnessMs, origins, requests } = given;
  for (const [at, fault] of faults.entries()) {
    if (!isNeeded(fault, faults)) yield { ...given, faults: faults.toSpliced(at, 1) };
  }
  if (limits) yield { ...given, limits: undefined };
  if (freshnessMs !== undefined) yield { ...given, freshnessMs: undefined };
  const used = origins.filter(({ prefix }) => requests.some(({ name }) => name.startsWith(`${prefix}/`)));
  if (used.length < origins.length) yield { ...given, origins: used };
}

/** The case with the router `gone` merged into its neighbour `kept`. */
function merged(given: Case, kept: string, gone: string): Case {
  const rename = (id: string): string => (id === gone ? kept : id);
  const links = new Map<string, CaseLink>();
  for (const link of given.links) {
    const [a, b] = [rename(link.a), rename(link.b)];
    if (a !== b) links.set([a, b].sort().join(" "), { ...link, a, b });
  }
  return {
    ...given,
    stores: Object.fromEntries(Object.entries(given.stores).filter(([id]) => id !== gone)),
    links: [...links.values()],
    origins: given.origins.map((origin) => ({ ...origin, nodes: [...new Set(origin.nodes.map(rename))] })),
    requests: given.requests.map((request) => ({ ...request, node: rename(request.node) })),
  };
}

function* withSimplerMap(given: Case): Generator<Case> {
  const named = given.faults.flatMap((fault) =>
    "router" in fault ? fault.router : ("link" in fault && fault.link) || [],
  );
  for (const [at, link] of given.links.entries()) {
    if (!named.includes(link.b)) yield merged(given, link.a, link.b);
    if (!named.includes(link.a)) yield merged(given, link.b, link.a);
    if (link.delayMs > 1) yield { ...given, links: given.links.with(at, { ...link, delayMs: 1 }) };
  }
}

/** A case that still fails, and from which no single cut can be made. */
export function shrinkCase(failing: Case, fails: (candidate: Case) => boolean): Case {
  let smallest = failing;
  const cutOnce = (cuts: (given: Case) => Iterable<Case>): boolean => {
    for (const candidate of cuts(smallest)) {
      if (!fails(candidate)) continue;
      smallest = candidate;
      return true;
    }
    return false;
  };
  for (let before: Case | undefined; before !== smallest; ) {
    before = smallest;
    for (const cuts of [withFewerRequests, withFewerTroubles, withSimplerMap]) while (cutOnce(cuts));
  }
  return smallest;
}
