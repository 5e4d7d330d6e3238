import { type Counters, PACKET_KINDS, type PacketKind } from "../forwarder/counters.js";
import type { LinkTotals, Traffic } from "../link/traffic.js";
import { watchMemory } from "../runtime/memory.js";
import type { RequestResults } from "./request-meter.js";
import {
  type LinkFigures,
  type NodeFigures,
  type RequestFigures,
  type RunResult,
  ratio,
  type StandardFigures,
} from "./results.js";

type Counts<Key extends string> = Record<Key, number>;

/** A network's running totals at one moment. */
export interface Totals {
  readonly originLoad: number;
  readonly packets: Counts<PacketKind>;
  readonly bytes: Counts<PacketKind>;
  readonly drops: Counts<string>;
  /** What the strategies counted. */
  readonly counts: ReadonlyMap<string, number>;
  readonly trailsDisplaced: number;
  readonly nodes: readonly NodeFigures[];
  readonly links: readonly LinkTotals[];
}

/** What is counted at a router, be it a Forwarder or a daemon's status. */
export interface RouterCounts {
  readonly id: string;
  readonly counters: Omit<Counters, "drops"> & { readonly drops: Partial<Counts<string>> };
  readonly counts: Counts<string>;
  readonly faces: readonly Readonly<Record<"received" | "sent", Counts<PacketKind>>>[];
  readonly store: { readonly size: number };
}

export interface Observed {
  readonly routers: readonly RouterCounts[];
  readonly producers: readonly { readonly answered: number }[];
  readonly traffic: Readonly<Traffic>;
  linkTotals(): LinkTotals[];
}

export function sumOf(counts: Readonly<Counts<PacketKind>>): number {
  return PACKET_KINDS.reduce((sum, kind) => sum + counts[kind], 0);
}

function nodeTotals({ id, counters, faces, store }: RouterCounts): NodeFigures {
  watchMemory("results");
  const { hits, misses, aggregated, evictions } = counters;
  const received = faces.reduce((sum, face) => sum + sumOf(face.received), 0);
  const sent = faces.reduce((sum, face) => sum + sumOf(face.sent), 0);
  return { id, hits, misses, aggregated, evictions, received, sent, stored: store.size };
}

export function totalsOf(observed: Observed): Totals {
  const { routers, producers, traffic } = observed;
  const drops: Counts<string> = { ...traffic.lost };
  const counts = new Map<string, number>();
  for (const { counters, counts: own } of routers) {
    for (const [name, count] of Object.entries(own)) counts.set(name, (counts.get(name) ?? 0) + count);
    for (const [reason, count = 0] of Object.entries(counters.drops))
      drops[reason] = (drops[reason] ?? 0) + count;
  }
  return {
    originLoad: producers.reduce((sum, producer) => sum + producer.answered, 0),
    packets: { ...traffic.packets },
    bytes: { ...traffic.bytes },
    drops,
    counts,
    trailsDisplaced: routers.reduce((sum, router) => sum + router.counters.trailsDisplaced, 0),
    nodes: routers.map(nodeTotals),
    links: observed.linkTotals(),
  };
}

function minus<Key extends string>(
  end: Counts<Key>,
  start: NoInfer<Partial<Counts<Key>>> | undefined,
): Counts<Key> {
  const keys = Object.keys(end) as Key[];
  return Object.fromEntries(keys.map((key) => [key, end[key] - (start?.[key] ?? 0)])) as Counts<Key>;
}

function nodeBetween(start: NodeFigures | undefined, end: NodeFigures): NodeFigures {
  if (start === undefined) return end;
  watchMemory("results");
  const { id, stored, ...counts } = end;
  return { id, ...minus(counts, start), stored };
}

/** What the strategies counted between two moments, in the order of the names. */
export function countsBetween(start: Totals | undefined, end: Totals): Counts<string> {
  const names = [...end.counts.keys()].sort();
  return Object.fromEntries(
    names.map((name) => [name, (end.counts.get(name) ?? 0) - (start?.counts.get(name) ?? 0)]),
  );
}

function withTotal(counts: Counts<PacketKind>): Counts<PacketKind | "total"> {
  return { ...counts, total: sumOf(counts) };
}

/** Below this share of all hits, and of all answers, those of retransmissions hardly move the hit ratio. */
const NOTABLE_RETRY_HITS = { ofHits: 0.1, ofAnswers: 0.01 };

function retryHitNotice({ hitRatio, firstHitRatio, retryHitRatio }: RequestFigures): string[] {
  const { ofHits, ofAnswers } = NOTABLE_RETRY_HITS;
  if (!hitRatio || !retryHitRatio || retryHitRatio < Math.max(ofAnswers, ofHits * hitRatio)) return [];
  return [
    `${retryHitRatio.toFixed(3)} of the hit ratio of ${hitRatio.toFixed(3)} is retransmissions, which can find the copy that their own first Interest left; at the first try it is ${firstHitRatio?.toFixed(3)} (firstHitRatio)`,
  ];
}

export type RunFigures = Omit<
  RunResult,
  "strategy" | "options" | "seed" | "warmupMs" | "details" | keyof StandardFigures
>;

/** Joins the requests' figures with what the network did between two moments. */
export function runFigures(
  requests: RequestResults,
  start: Totals | undefined,
  end: Totals,
  links: LinkFigures[],
): RunFigures {
  const { consumers, prefixes, timeline, ...overall } = requests;
  const packets = withTotal(minus(end.packets, start?.packets));
  const drops = Object.entries(minus(end.drops, start?.drops)).filter(([, count]) => count > 0);
  const notices: string[] = [];
  if (overall.satisfied < overall.requests) {
    notices.push(
      `${overall.requests - overall.satisfied} of ${overall.requests} requests went unanswered, and are not in the means`,
    );
  }
  notices.push(...retryHitNotice(overall));
  if (end.drops["pit-full"])
    notices.push(`full PITs refused ${end.drops["pit-full"]} Interests (limits.pit)`);
  if (end.drops.neglected) {
    notices.push(
      `the strategy neither answered nor forwarded ${end.drops.neglected} requests in time; if they are meant to wait, call router.hold(pending)`,
    );
  }
  if (end.trailsDisplaced)
    notices.push(`full Breadcrumbs tables lost ${end.trailsDisplaced} trails (limits.breadcrumbs)`);
  return {
    ...overall,
    originLoad: end.originLoad - (start?.originLoad ?? 0),
    packets,
    bytes: withTotal(minus(end.bytes, start?.bytes)),
    packetsPerRequest: ratio(packets.total, overall.requests),
    controlPerRequest: ratio(packets.notice + packets.push + packets.nack, overall.requests),
    drops: Object.fromEntries(drops.sort(([a], [b]) => (a < b ? -1 : 1))),
    nodes: end.nodes.map((node, index) => nodeBetween(start?.nodes[index], node)),
    links,
    consumers,
    prefixes,
    ...(timeline && { timeline }),
    notices,
  };
}
