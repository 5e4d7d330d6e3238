// In a large network each packet meets a router whose tables have left the processor's cache, and waits for some
// thirty reads of memory, one after the other. The reads of different packets can overlap if they are close together
// in the code. So before a batch of packets arrives, short loops read what each will need. They change nothing.

import type { Face } from "../forwarder/face.js";
import type { Plane } from "../forwarder/plane.js";
import { Name } from "../packet/name.js";
import type { Packet } from "../packet/packets.js";
import type { Trail } from "../table/breadcrumbs.js";
import type { NextHop } from "../table/fib.js";
import type { PitEntry } from "../table/pit-entry.js";
import type { Load, Lookout } from "./lane.js";
import type { Channel, Wire } from "./link.js";

/** A smaller network stays in the cache, and reading ahead would only cost time. */
export const LOOK_AHEAD_FROM_ROUTERS = 2000;

/** A packet that is about to reach a router. */
class Arrival {
  constructor(
    readonly plane: Plane,
    readonly face: Face,
    readonly name: Name,
  ) {}
}

// Each loop goes one pointer deeper than the last, and must stay short: the processor looks only some 200
// instructions ahead. The sums mean nothing.

/** Reads the start of an object, whatever its kind. */
function touch(value: unknown): number {
  return typeof value === "function" ? 1 : 0;
}

function readLoads(loads: readonly Load[], wire: Wire): number {
  let sum = 0;
  for (let at = 0; at < loads.length; at++) sum ^= touch(loads[at]);
  for (let at = 0; at < loads.length; at += 2) sum ^= touch((loads[at] as Channel).face);
  if (wire === "bytes") return sum;
  for (let at = 1; at < loads.length; at += 2) sum ^= touch((loads[at] as Packet).attachment);
  for (let at = 1; at < loads.length; at += 2) sum ^= touch((loads[at] as Packet).attachment?.values);
  return sum;
}

function readRouters(arrivals: readonly Arrival[]): number {
  let sum = 0;
  for (const { plane, face } of arrivals) sum ^= plane.restarts ^ face.id;
  for (const { plane, face, name } of arrivals)
    sum ^= plane.routerFor(name).hooksUntilAudit ^ face.received.data ^ plane.counters.misses;
  for (const { plane, face, name } of arrivals)
    sum ^= touch(plane.routerFor(name).state) ^ (face.answeredAtMs > 0 ? 1 : 0);
  return sum;
}

function readTables(arrivals: readonly Arrival[]): number {
  let sum = 0;
  for (const { plane } of arrivals)
    sum ^= touch(plane.pit) ^ touch(plane.store) ^ touch(plane.breadcrumbs) ^ touch(plane.fib);
  for (const { plane } of arrivals) sum ^= plane.pit.bucketCount ^ plane.store.bucketCount;
  for (const { plane } of arrivals) sum ^= plane.breadcrumbs.bucketCount ^ plane.fib.lastHops.length;
  return sum;
}

function readBuckets(arrivals: readonly Arrival[]): number {
  let sum = 0;
  for (const { plane, name } of arrivals)
    sum ^= plane.pit.summaryFor(name) ^ plane.store.summaryFor(name) ^ plane.breadcrumbs.summaryFor(name);
  return sum;
}

function readWays(arrivals: readonly Arrival[]): number {
  const entries: PitEntry<Face>[] = [];
  const hops: NextHop<Face>[] = [];
  for (const { plane, name } of arrivals) {
    const entry = plane.pit.likelyRow(name);
    if (entry !== undefined) entries.push(entry);
    if (plane.fib.lastHops.length > 0) hops.push(plane.fib.lastHops[0] as NextHop<Face>);
  }
  let sum = 0;
  for (const { face } of hops) sum ^= face.id;
  for (const { face } of hops) sum ^= face.sent.data ^ (face.transport.local === true ? 1 : 0);
  for (const { face, inRecords, outRecords } of entries)
    sum ^= face.id ^ inRecords.length ^ outRecords.length;
  for (const { face } of entries) sum ^= face.sent.data ^ (face.transport.local === true ? 1 : 0);
  for (const { inRecords } of entries) sum ^= inRecords[0]?.interest.v ?? 0;
  return sum;
}

function readTrails(arrivals: readonly Arrival[]): number {
  const trails: Trail<Face>[] = [];
  let sum = 0;
  for (const { plane, name } of arrivals) {
    const trail = plane.breadcrumbs.likelyRow(name);
    if (trail !== undefined) trails.push(trail);
  }
  for (const { older, newer, crumbs } of trails)
    sum ^= (older?.hsrc ?? 0) ^ (newer?.hsrc ?? 0) ^ crumbs.length;
  for (const { crumbs } of trails) if (crumbs.length > 0) sum ^= crumbs[0]?.hcache ?? 0;
  return sum;
}

export class LookAhead implements Lookout {
  /** Nobody reads this, but without it the compiler would leave the reads out. */
  sum = 0;

  constructor(private readonly wire: Wire) {}

  look(loads: readonly Load[]): void {
    const arrivals: Arrival[] = [];
    let updates = 0;
    this.sum ^= readLoads(loads, this.wire);
    for (let at = 0; at < loads.length; at += 2) {
      const { plane, face } = loads[at] as Channel;
      if (plane === undefined) continue;
      // An encoded packet's name is not known yet, but any name leads to the tables.
      const packet = this.wire === "bytes" ? undefined : (loads[at + 1] as Packet);
      arrivals.push(new Arrival(plane, face as Face, packet === undefined ? Name.root : packet.name));
      if (packet?.type === "interest" && packet.returnedflag) updates++;
    }
    this.sum ^= readRouters(arrivals);
    // A flood of updates needs none of the tables.
    if (2 * updates >= arrivals.length) return;
    this.sum ^= readTables(arrivals) ^ readBuckets(arrivals) ^ readWays(arrivals) ^ readTrails(arrivals);
  }
}
