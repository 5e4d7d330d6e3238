// Every choice of a router or a link is a number taken modulo their count. So each part of a case shrinks on
// its own, and removing a router never leaves a request or a fault dangling.

import type { Arbitrary } from "fast-check";
import type { TimedFault } from "../emulator/faults.js";
import type { Case, CaseLink, CaseMap, CaseRequest } from "./case.js";
import { fastCheck } from "./fast-check.js";

/** Until then, repeated requests draw copies deep into the network, where the schemes differ. */
const BURST_AT_MS = 1500;
const REPEAT_EVERY_MS = 200;
/** A burst lasts about a round trip, so that its packets cross. */
const BURST_MS = 100;
/** Loss, jitter and duplication end by then. Until they do, no number of retries makes an answer certain. */
const CALM_AT_MS = 4500;

export interface MapOptions {
  /** 12 by default. */
  readonly maxRouters?: number | undefined;
  /** Stores hold this many at least: 1 by default, or 0 to include routers with no store. */
  readonly minStore?: number | undefined;
}

function pick<T>(items: readonly T[], choice: number): T {
  return items[choice % items.length] as T;
}

function choices(): Arbitrary<number> {
  return fastCheck().nat(59);
}

/** Tiny, so that nearly every insertion evicts. */
export function storeSizes(least = 1): Arbitrary<number> {
  return fastCheck().integer({ min: least, max: Math.max(least, 2) });
}

/** In milliseconds. They are whole and unequal, so that packets cross and also arrive at the same instant. */
export function linkDelays(): Arbitrary<number> {
  return fastCheck().integer({ min: 1, max: 12 });
}

/** Routers r1, r2, ... each hung on one of the four before it, which makes trees both deep and branched. */
export function trees({ maxRouters = 12, minStore }: MapOptions = {}): Arbitrary<CaseMap> {
  const fc = fastCheck();
  const router = fc.record({ back: fc.nat(3), delayMs: linkDelays(), store: storeSizes(minStore) });
  return fc.array(router, { minLength: 1, maxLength: maxRouters, size: "max" }).map((routers) => ({
    stores: Object.fromEntries(routers.map(({ store }, i) => [`r${i + 1}`, store])),
    links: routers
      .slice(1)
      .map(({ back, delayMs }, i) => ({ a: `r${i + 1 - (back % (i + 1))}`, b: `r${i + 2}`, delayMs })),
  }));
}

/** A tree with up to six more links. */
export function connectedGraphs(options: MapOptions = {}): Arbitrary<CaseMap> {
  const fc = fastCheck();
  const extras = fc.array(fc.tuple(choices(), choices(), linkDelays()), { maxLength: 6 });
  return fc.tuple(trees(options), extras).map(([{ stores, links: treeLinks }, more]) => {
    const ids = Object.keys(stores);
    const links: CaseLink[] = [...treeLinks];
    for (const [first, second, delayMs] of more) {
      const [a, b] = [pick(ids, first), pick(ids, second)];
      const known = links.some((link) => (link.a === a && link.b === b) || (link.a === b && link.b === a));
      if (a !== b && !known) links.push({ a, b, delayMs });
    }
    return { stores, links };
  });
}

type RequestsOn = (routers: readonly string[], prefixes: readonly string[]) => CaseRequest[];

/**
 * Requests for up to four contents, once routers and prefixes are given: a few runs of repeats, then a burst
 * of at most `most` that overlap.
 */
export function overlappingRequests(most = 40): Arbitrary<RequestsOn> {
  const fc = fastCheck();
  const request = fc.record({ atMs: fc.nat(BURST_MS), node: choices(), content: choices() });
  const runs = fc.array(fc.tuple(request, fc.integer({ min: 2, max: 7 })), {
    maxLength: Math.ceil(most / 6),
  });
  const burst = fc.array(request, { minLength: 1, maxLength: most, size: "max" });
  return fc.tuple(runs, burst, fc.integer({ min: 1, max: 4 })).map(([repeated, overlapping, contents]) => {
    const drawn = [
      ...repeated.flatMap(([first, times]) =>
        Array.from({ length: times }, (_, i) => ({ ...first, atMs: first.atMs + i * REPEAT_EVERY_MS })),
      ),
      ...overlapping.map((one) => ({ ...one, atMs: BURST_AT_MS + one.atMs })),
    ].sort((a, b) => a.atMs - b.atMs);
    return (routers, prefixes) =>
      drawn.map(({ atMs, node, content }) => ({
        atMs,
        node: pick(routers, node),
        name: `${pick(prefixes, content % contents)}/${(content % contents) + 1}`,
      }));
  });
}

type FaultsOn = (map: CaseMap) => TimedFault[];

/** Loss, reordering, duplicates, restarts, failed links and rerouting, once the map is given. */
export function faults(): Arbitrary<FaultsOn> {
  const fc = fastCheck();
  const atMs = fc.oneof(
    fc.nat(BURST_AT_MS),
    fc.nat(BURST_MS).map((ms) => BURST_AT_MS + ms),
  );
  const later = fc.option(fc.nat(2000), { nil: undefined, freq: 2 });
  const impairment = fc.tuple(atMs, fc.nat(30), fc.nat(20), fc.nat(30)).map(
    ([atMs, loss, jitterMs, duplicate]): FaultsOn =>
      () => [
        { atMs, kind: "impair", loss: loss / 100, jitterMs, duplicate: duplicate / 100 },
        { atMs: CALM_AT_MS, kind: "impair", loss: 0, jitterMs: 0, duplicate: 0 },
      ],
  );
  const restart = fc.tuple(atMs, choices(), fc.boolean()).map(
    ([atMs, router, silent]): FaultsOn =>
      ({ stores }) => [{ atMs, kind: "restart", router: pick(Object.keys(stores), router), silent }],
  );
  const failure = fc.tuple(atMs, choices(), fc.boolean(), later, later).map(
    ([atMs, choice, silent, rerouteMs, repairMs]): FaultsOn =>
      ({ links }) => {
        if (links.length === 0) return [];
        const { a, b } = pick(links, choice);
        const events: TimedFault[] = [{ atMs, kind: "link-down", link: [a, b], silent }];
        if (rerouteMs !== undefined) events.push({ atMs: atMs + rerouteMs, kind: "reroute" });
        if (repairMs === undefined) return events;
        // Routes made while the link was down do not know of it.
        return [
          ...events,
          { atMs: atMs + repairMs, kind: "link-up", link: [a, b] },
          { atMs: atMs + repairMs, kind: "reroute" },
        ];
      },
  );
  return fc
    .array(fc.oneof(restart, failure, impairment), { maxLength: 4 })
    .map((makers) => (map) => makers.flatMap((make) => make(map)).sort((a, b) => a.atMs - b.atMs));
}

export interface CaseOptions {
  /** Trees with one origin at the root, or connected graphs with several origins. Both by default. */
  readonly shape?: "tree" | "graph" | undefined;
  /** Adds faults, full tables, routers with no store and stale Data. */
  readonly faults?: boolean | undefined;
  readonly maxRouters?: number | undefined;
  readonly maxRequests?: number | undefined;
}

/** Whole cases: a map, origins, requests and, if asked for, faults. */
export function cases(options: CaseOptions = {}): Arbitrary<Case> {
  const fc = fastCheck();
  const { shape, faults: faulty = false, maxRouters, maxRequests } = options;
  if (!shape) return fc.oneof(cases({ ...options, shape: "tree" }), cases({ ...options, shape: "graph" }));
  const never = fc.constant(undefined);
  const sometimes = (min: number, max: number): Arbitrary<number | undefined> =>
    faulty ? fc.oneof({ arbitrary: never, weight: 3 }, fc.integer({ min, max })) : never;
  const mapOptions = { maxRouters, minStore: faulty ? 0 : 1 };
  const places = fc.array(fc.array(choices(), { minLength: 1, maxLength: 2 }), {
    minLength: 1,
    maxLength: 3,
  });
  return fc
    .record({
      requests: overlappingRequests(maxRequests),
      map: shape === "tree" ? trees(mapOptions) : connectedGraphs(mapOptions),
      places: shape === "tree" ? fc.constant<number[][]>([[0]]) : places,
      faults: faulty ? faults() : never,
      pit: sometimes(1, 3),
      breadcrumbs: sometimes(1, 3),
      freshnessMs: sometimes(0, BURST_AT_MS),
      seed: fc.nat(999),
    })
    .map(({ map, places, requests, faults, pit, breadcrumbs, freshnessMs, seed }) => {
      const ids = Object.keys(map.stores);
      const origins = places.map((nodes, i) => ({
        prefix: `/${"abc"[i]}`,
        nodes: [...new Set(nodes.map((node) => pick(ids, node)))],
      }));
      return {
        ...map,
        origins,
        requests: requests(
          ids,
          origins.map(({ prefix }) => prefix),
        ),
        faults: faults?.(map) ?? [],
        ...((pit || breadcrumbs) && { limits: { pit, breadcrumbs } }),
        ...(freshnessMs !== undefined && { freshnessMs }),
        seed,
      };
    });
}
