import {
  asCached,
  type Data,
  type Interest,
  makeInterest,
  makeNack,
  type Nack,
  type Packet,
  relayData,
} from "../packet/packets.js";
import { expiryOf, hasLapsed, PitEntry } from "../table/pit-entry.js";
import { SharedPit } from "../table/shared-pit.js";
import type { Face } from "./face.js";
import { locate, whereabouts } from "./guard.js";
import { asArrived, turnsHere } from "./leg.js";
import { onNeglect } from "./neglect.js";
import { type Entry, facesOf, finish, release, sendPacket } from "./outgoing.js";
import { inScope, type Plane } from "./plane.js";
import type { InstalledStrategy } from "./strategy.js";
import { bypass, carryOn, setOut } from "./via.js";

const FIRST_SUPPRESSION_MS = 10;
const LONGEST_SUPPRESSION_MS = 250;

/** This is `plane.run` without its closure. */
export function onArrival(plane: Plane, face: Face, packet: Packet): void {
  if (plane.busy) {
    onArrivalLater(plane, face, packet);
    return;
  }
  plane.busy = true;
  try {
    onIncoming(plane, face, packet);
    plane.catchUp();
  } catch (error) {
    // A hook has placed its own. This is for eviction policies and observers.
    throw locate(error, whereabouts(plane.settings.id, packet.name, plane.clock.now()));
  } finally {
    plane.busy = false;
  }
}

function onArrivalLater(plane: Plane, face: Face, packet: Packet): void {
  plane.run(() => onIncoming(plane, face, packet));
}

/** The checks that every arriving packet passes, then its own pipeline. */
function onIncoming(plane: Plane, face: Face, arrived: Packet): void {
  face.received.add(arrived, 1);
  plane.observer?.({ type: "receive", face, packet: arrived });
  const packet = face.trusted ? arrived : disarm(plane, face, arrived);
  const router = plane.routerFor(arrived.name);
  if (!face.up) plane.drop("face-down", face, arrived);
  else if (packet === undefined) plane.drop("untrusted", face, arrived);
  else if (!inScope(packet.name, face)) plane.drop("scope", face, packet);
  else if (packet.attachment !== undefined && !router.extension.accepts(packet.attachment))
    plane.drop("malformed", face, packet);
  else if (packet.type === "interest") onInterest(plane, router, face, packet);
  else if (packet.type === "data") onData(plane, router, face, packet);
  else onNack(plane, router, face, packet);
}

/** A stranger may ask, and answer what it was asked. Nothing else that it says reaches a strategy. */
function disarm(plane: Plane, face: Face, packet: Packet): Packet | undefined {
  if (packet.type === "nack") return makeNack(packet.interest, packet.reason);
  if (packet.type === "interest") {
    const { name, nonce, canBePrefix, mustBeFresh, lifetimeMs, hopLimit, returnedflag, tlv } = packet;
    return returnedflag
      ? undefined
      : makeInterest(name, { nonce, canBePrefix, mustBeFresh, lifetimeMs, hopLimit, tlv });
  }
  const asked = !packet.pushed && plane.pit.match(packet.name, packet).some((entry) => entry.outRecord(face));
  return asked ? relayData(packet, packet.hopCount, packet.fromCache, false, undefined) : undefined;
}

function onInterest(plane: Plane, router: InstalledStrategy, face: Face, interest: Interest): void {
  if (interest.hopLimit === 0) {
    plane.drop("hop-limit", face, interest);
    return;
  }
  if (interest.returnedflag) {
    router.hooks.onNotice(router, interest, face);
    return;
  }
  if (interest.name.uriLength === 1) {
    plane.drop("malformed", face, interest);
    return;
  }
  if (interest.via !== undefined)
    onRequest(plane, router, face, carryOn(router, face, interest, interest.via));
  else onRequest(plane, router, face, router.steers ? setOut(plane, router, face, interest) : interest);
}

function onRequest(plane: Plane, router: InstalledStrategy, face: Face, interest: Interest): void {
  const pending = plane.pit.find(interest);
  if ((pending !== undefined && isKnown(pending, face, interest.nonce)) || plane.isDead(interest)) {
    onKnownNonce(plane, pending, face, interest);
    return;
  }
  if (pending?.leftBy !== undefined && pending.inRecord(face)) onNeglect(plane, pending, pending.leftBy);
  const stored = plane.store.lookup(interest);
  if (stored !== undefined) {
    if (pending !== undefined) release(plane, pending, face, stored.data);
    onStoreHit(plane, router, new PitEntry(interest, face, plane.clock.now()), stored.data);
    return;
  }
  plane.counters.misses++;
  plane.observer?.({ type: "miss", face, packet: interest });
  if (pending !== undefined) onPendingInterest(plane, router, pending, face, interest);
  else onStoreMiss(plane, router, new PitEntry(interest, face, plane.clock.now()));
}

/**
 * A retransmission may come by two ways. If the first copy only joined the entry, the one from a face that
 * already waits must still count, and since the nonce never left this router, it has not looped.
 */
function isKnown(entry: Entry, face: Face, nonce: number): boolean {
  const same = (record: { interest: Interest }): boolean => record.interest.nonce === nonce;
  if (entry.outRecords.some(same)) return true;
  const own = entry.inRecord(face);
  return own === undefined ? entry.inRecords.some(same) : same(own);
}

/** The link may have delivered the Interest twice, and then a Nack would cancel the first copy. */
function onKnownNonce(plane: Plane, pending: Entry | undefined, face: Face, interest: Interest): void {
  const duplicate = pending?.inRecord(face)?.interest.nonce === interest.nonce;
  plane.drop(duplicate ? "duplicate" : "loop", face, interest);
  if (!duplicate) sendPacket(plane, face, makeNack(asArrived(interest), "duplicate"));
}

/** The entry stays out of the PIT unless the strategy leaves it waiting, so a full PIT still serves hits. */
function onStoreHit(plane: Plane, router: InstalledStrategy, entry: Entry, stored: Data): void {
  plane.counters.hits++;
  plane.observer?.({ type: "hit", face: entry.face, packet: entry.interest });
  entry.leftBy = "onHit";
  router.hooks.onHit(router, entry, asCached(stored));
  if (entry.inRecords.length === 0) return;
  const pending = plane.pit.find(entry.interest);
  if (pending) {
    pending.addInRecord(entry.interest, entry.face, plane.clock.now());
    entry.removeInRecord(entry.face);
  }
  if (!plane.pit.keep(pending ?? entry)) onPitFull(plane, router, entry);
}

function onStoreMiss(plane: Plane, router: InstalledStrategy, entry: Entry): void {
  entry.leftBy = "onMiss";
  if (plane.pit.keep(entry) || keepInstead(plane, entry)) router.hooks.onMiss(router, entry);
  else onPitFull(plane, router, entry);
}

/** Refuses an entry of a greedier face, if the PIT is shared and has one, and gives its place to this one. */
function keepInstead(plane: Plane, entry: Entry): boolean {
  const other = plane.pit instanceof SharedPit ? plane.pit.makesWayFor(entry.face) : undefined;
  if (other === undefined) return false;
  const router = plane.routerFor(other.name);
  onPitFull(plane, router, other);
  router.hooks.onExpire(router, other);
  return plane.pit.keep(entry);
}

function onPitFull(plane: Plane, router: InstalledStrategy, entry: Entry): void {
  plane.drop("pit-full", entry.face, entry.interest);
  router.reject(entry, "congestion");
}

function onPendingInterest(
  plane: Plane,
  router: InstalledStrategy,
  entry: Entry,
  face: Face,
  interest: Interest,
): void {
  const nowMs = plane.clock.now();
  const repeats = entry.inRecord(face) !== undefined || plane.settings.aggregation === "nfd";
  entry.addInRecord(interest, face, nowMs);
  plane.pit.keep(entry);
  const windowMs = Math.min(FIRST_SUPPRESSION_MS * 2 ** entry.retransmissions, LONGEST_SUPPRESSION_MS);
  const due = repeats && entry.outRecords.every((record) => nowMs - record.sentAtMs >= windowMs);
  if (due || (!entry.awaitsAnswer && entry.outRecords.some((record) => hasLapsed(record, nowMs)))) {
    entry.retransmissions++;
    router.hooks.onRetransmit(router, entry);
  } else {
    plane.counters.aggregated++;
    router.hooks.onJoin(router, entry);
  }
}

function onData(plane: Plane, router: InstalledStrategy, face: Face, data: Data): void {
  const only = plane.pit.arePlain ? plane.pit.plain(data.name) : undefined;
  if (only !== undefined) satisfy(plane, router, only, face, data);
  else onOtherData(plane, router, face, data);
}

function onOtherData(plane: Plane, router: InstalledStrategy, face: Face, data: Data): void {
  const entries = plane.pit.match(data.name, data, face);
  if (entries.length === 1) satisfy(plane, router, entries[0] as Entry, face, data);
  else if (entries.length > 1) satisfyAll(plane, router, entries, face, data);
  else if (!router.hooks.onUnsolicited(router, data, face)) plane.drop("unsolicited", face, data);
}

function satisfy(plane: Plane, dataRouter: InstalledStrategy, entry: Entry, face: Face, data: Data): void {
  plane.counters.satisfied++;
  if (!data.fromCache) face.answeredAtMs = plane.clock.now();
  plane.observer?.({ type: "satisfy", name: entry.name, ...facesOf(entry) });
  const router = entry.interest.canBePrefix ? plane.routerFor(entry.name) : dataRouter;
  const readable = router === dataRouter || !data.attachment || router.extension.accepts(data.attachment);
  if (!data.pushed) entry.leftBy = "onData";
  plane.dataSource = face.id;
  router.hooks.onData(router, entry, readable ? data : { ...data, attachment: undefined }, face);
  plane.dataSource = -1;
}

/**
 * Data leaves once per face, so a face that waits on several entries is left on the first alone.
 * An Interest with a PIT token needs an answer of its own.
 */
function satisfyAll(
  plane: Plane,
  router: InstalledStrategy,
  entries: readonly Entry[],
  face: Face,
  data: Data,
): void {
  const seen = new Set<Face>();
  for (const entry of entries) {
    for (const record of entry.inRecords) {
      if (expiryOf(record) < plane.clock.now() || record.interest.tlv?.token) continue;
      if (seen.has(record.face)) release(plane, entry, record.face, data);
      seen.add(record.face);
    }
  }
  for (const entry of entries) if (entry.listed) satisfy(plane, router, entry, face, data);
}

function onNack(plane: Plane, router: InstalledStrategy, face: Face, nack: Nack): void {
  const entry = plane.pit.find(nack.interest);
  const record = entry?.outRecord(face);
  if (!entry || record?.interest.nonce !== nack.interest.nonce || record.nack) {
    plane.drop("stale-nack", face, nack);
    return;
  }
  entry.noteRefusal(record, nack.reason);
  if (!entry.awaitsAnswer) entry.leftBy = "onNack";
  if (entry.interest.via !== undefined && !sendHostsDirect(plane, router, entry)) return;
  router.hooks.onNack(router, entry, nack, face);
}

/** The way to a router was refused, so the hosts' requests go straight to the origin. Returns whether others wait. */
function sendHostsDirect(plane: Plane, router: InstalledStrategy, entry: Entry): boolean {
  const hosts = entry.inRecords.filter(({ face }) => turnsHere(entry, face));
  for (const { face } of hosts) release(plane, entry, face, undefined);
  entry.revertToWaiting();
  for (const { face, interest } of hosts)
    plane.run(() => onRequest(plane, router, face, bypass(router, asArrived(interest))));
  return entry.listed;
}

export function onPitExpiry(plane: Plane, nowMs: number): void {
  for (let entry = plane.pit.expired(nowMs); entry; entry = plane.pit.expired(nowMs)) {
    expire(plane, entry);
    if (entry.leftBy !== undefined) onNeglect(plane, entry, entry.leftBy);
  }
}

function expire(plane: Plane, entry: Entry): void {
  plane.counters.expired++;
  plane.observer?.({ type: "expire", name: entry.name, ...facesOf(entry) });
  finish(plane, entry, undefined);
  const router = plane.routerFor(entry.name);
  router.hooks.onExpire(router, entry);
}

/** Clears a face out of the Breadcrumbs table and the PIT. What was asked of it counts as refused. */
export function onFaceLost(plane: Plane, face: Face): void {
  const trails = plane.breadcrumbs.removeFace(face);
  for (const router of plane.strategies.values()) {
    const own = trails.filter((trail) => router.governs(trail.name));
    router.hooks.onFaceDown(router, face, own);
  }
  for (const entry of plane.pit.entries()) {
    if (entry.inRecords.length === 1 && entry.inRecord(face)) expire(plane, entry);
    else if (entry.inRecord(face)) release(plane, entry, face, undefined);
    const record = entry.outRecord(face);
    if (record && !record.nack && entry.listed) {
      onNack(plane, plane.routerFor(entry.name), face, makeNack(record.interest, "no-route"));
    }
    if (record) entry.removeOutRecord(face);
  }
}
