// Keeps each neighbour's entries equal to what this router offers it. Changes are numbered on each link, and every
// update says how many have left. So a gap has them sent again, and a new session has everything sent.

import type { Face } from "../../forwarder/face.js";
import type { Interest } from "../../packet/packets.js";
import { extend } from "../../runtime/extend.js";
import { toUs } from "../../runtime/units.js";
import { type Change, readChanges, writeChanges } from "./changes.js";
import { freshId, type GainFields, type GainRouter, type Offer, Peer } from "./context.js";
import { affectedBy, editCrumbs, offersOn, sameOffers, topicsOf } from "./ways.js";

/** A link carries one batch of changes in this time at most. */
const PACE_MS = 50;
/** A change that can mislead no request waits this long for others to go with. */
const LEISURE_MS = 1000;
const RETRY_MS = 1000;
const MOST_ASKS = 5;
/** Acknowledgements ride on whatever comes the other way. Past this many changes, one is asked for. */
const UNACKED_BEFORE_ASKING = 1000;
const MOST_UNACKED = 1_000_000;
/** While requests pass, the links are measured at gaps that double, since a daemon's first answers are slow. */
const FIRST_GREETING_MS = 250;
const LONGEST_GREETING_MS = 60_000;
/** A link's delay is the least of this many samples, which leaves out queues. */
const SAMPLES = 3;

/** Whether a measured delay has moved enough to be worth changing every entry that rests on it. */
export function differs(knownUs: number, measuredUs: number): boolean {
  return Math.abs(measuredUs - knownUs) > knownUs / 8 + 200;
}

function peerAt(router: GainRouter, face: Face): Peer {
  const { state } = router;
  state.id ||= freshId(router);
  const peer = state.peers.get(face) ?? new Peer(face, freshId(router));
  state.peers.set(face, peer);
  return peer;
}

function send(router: GainRouter, peer: Peer, fields: GainFields): void {
  const { session, theirSession: yourSession, heard, sent: from } = peer;
  router.notify(peer.face, router.prefix.append("ccd-gain"), {
    v: 0,
    fields: { id: router.state.id, session, yourSession, heard, from, ...fields },
  });
}

/** Notes that a question is leaving, and returns its `ask`. That is the time plus 1, since 0 means none. */
function asking(router: GainRouter, peer: Peer): number {
  if (peer.asks++ === 0) peer.askedAtMs = router.now();
  peer.retry = router.schedule(RETRY_MS, () => {
    if (peer.asks >= MOST_ASKS) dropPeer(router, peer.face);
    else send(router, peer, { ask: asking(router, peer) });
  });
  return router.now() + 1;
}

/** Asks a neighbour for an echo, which measures the link and shows up whatever was lost on it. */
export function greet(router: GainRouter, face: Face): void {
  if (face.role !== "router" || !face.trusted || !face.up) return;
  const peer = peerAt(router, face);
  if (peer.asks === 0) send(router, peer, { ask: asking(router, peer) });
}

/** Packets drive this, and no timer does, so an idle network is silent. */
export function greetIfDue(router: GainRouter): void {
  const { state } = router;
  if (router.now() - state.greetedAtMs < state.greetingMs) return;
  state.greetedAtMs = router.now();
  state.greetingMs = Math.min(2 * state.greetingMs || FIRST_GREETING_MS, LONGEST_GREETING_MS);
  state.id ||= freshId(router);
  for (const face of router.faces()) greet(router, face);
  for (const { audience } of state.origins.values()) audience.forgetIdle(router.now());
}

/** Sends the peer its changes without waiting for the pace. */
export function flush(router: GainRouter, peer: Peer): void {
  peer.flush?.cancel();
  peer.flush = undefined;
  for (const topic of peer.changed) peer.log.push(topic);
  peer.changed.clear();
  while (peer.sent < peer.acked + peer.log.length) {
    const changes = writeChanges(router, peer);
    send(router, peer, changes);
    peer.sent += changes.topics.length;
    peer.sentAtMs = router.now();
  }
  if (peer.log.length > MOST_UNACKED) dropPeer(router, peer.face);
  else if (peer.log.length > UNACKED_BEFORE_ASKING) greet(router, peer.face);
}

export function tell(router: GainRouter, peer: Peer, topic: string, urgent = true): void {
  if (peer.id === 0) return;
  peer.changed.add(topic);
  const dueMs = urgent ? Math.max(router.now(), peer.sentAtMs + PACE_MS) : router.now() + LEISURE_MS;
  if (peer.flush !== undefined && peer.flushAtMs <= dueMs) return;
  peer.flush?.cancel();
  peer.flushAtMs = dueMs;
  peer.flush = router.schedule(dueMs - router.now(), () => flush(router, peer));
}

/** The nearest offer has got worse, so requests would be misled; or it is the first, and its copy is not proven. */
function isUrgent([before]: readonly Offer[], [after]: readonly Offer[]): boolean {
  if (before === undefined) return after?.proven !== true || after.source === 0;
  return after === undefined || after.delayUs > before.delayUs;
}

/** Makes a change that bears on `topics`, and tells each neighbour of those on which its offers changed. */
export function revise(router: GainRouter, topics: readonly string[], change: () => void): void {
  const before = topics.map((topic) => ({ topic, offered: offersOn(router, topic) }));
  change();
  for (const { topic, offered } of before) {
    const offers = offersOn(router, topic);
    for (const peer of router.state.peers.values()) {
      const [old, current] = [offered(peer), offers(peer)];
      if (!sameOffers(old, current)) tell(router, peer, topic, isUrgent(old, current));
    }
  }
}

function forgetOffers(router: GainRouter, peer: Peer): void {
  if (peer.id === 0) return;
  const topics = topicsOf(router);
  revise(router, topics, () => {
    for (const topic of topics)
      editCrumbs(router, topic, (crumbs) => crumbs.filter((it) => it.peer !== peer));
  });
}

export function dropPeer(router: GainRouter, face: Face): void {
  const peer = router.state.peers.get(face);
  if (peer === undefined) return;
  router.state.peers.delete(face);
  peer.flush?.cancel();
  peer.retry?.cancel();
  forgetOffers(router, peer);
}

/** An echo proves the neighbour's session current, where any other update might be an old one that was delayed. */
function hearEcho(router: GainRouter, peer: Peer, sentAtMs: number, id: number, session: number): void {
  peer.asks = 0;
  peer.retry?.cancel();
  peer.samplesUs = [...peer.samplesUs, Math.max(1, toUs(router.now() - sentAtMs))].slice(-SAMPLES);
  const linkUs = Math.min(...peer.samplesUs);
  if (session !== peer.theirSession) {
    forgetOffers(router, peer);
    Object.assign(peer, {
      id,
      theirSession: session,
      linkUs,
      heard: 0,
      log: [],
      acked: 0,
      sent: 0,
    });
    for (const topic of topicsOf(router))
      if (offersOn(router, topic)(peer).length > 0) tell(router, peer, topic);
  } else if (differs(peer.linkUs, linkUs))
    revise(router, topicsOf(router), () => Object.assign(peer, { linkUs }));
}

/** Ways to a copy that is gone are dropped on every link at once, or routers would try them one after another. */
function hearChange(router: GainRouter, peer: Peer, { topic, gone, offers }: Change): void {
  const { state } = router;
  if (gone !== 0) state.gone.set(topic, { source: gone });
  const dead = state.gone.peek(topic)?.source;
  const added = offers.map((offer) => {
    return extend(offer, { peer, out: peer.face, hcache: offer.path.length, heardAtMs: router.now() });
  });
  revise(router, affectedBy(router, topic), () =>
    editCrumbs(router, topic, (crumbs) =>
      [...crumbs.filter((crumb) => crumb.peer !== peer), ...added].filter(
        ({ source, path }) => source !== dead && !path.includes(state.id),
      ),
    ),
  );
}

function hearAck(router: GainRouter, peer: Peer, heard: number, resend: boolean): void {
  if (heard > peer.acked && heard <= peer.acked + peer.log.length) {
    peer.log.splice(0, heard - peer.acked);
    peer.acked = heard;
    peer.sent = Math.max(peer.sent, heard);
  }
  if (!resend || heard !== peer.acked) return;
  peer.sent = peer.acked;
  flush(router, peer);
}

export function hearUpdate(router: GainRouter, interest: Interest, face: Face): void {
  const { id, session, yourSession, ask, echo, from, heard, resend, topics, ways } = router.fields(interest);
  const changes = readChanges(topics, ways);
  if (id === 0 || session === 0 || face.role !== "router" || changes === undefined) return;
  const peer = peerAt(router, face);
  if (peer.asks > 0 && echo >= peer.askedAtMs + 1 && echo <= router.now() + 1)
    hearEcho(router, peer, echo - 1, id, session);
  const reply: GainFields = ask > 0 ? { echo: ask } : {};
  if (session !== peer.theirSession) {
    if (peer.asks === 0) reply.ask = asking(router, peer);
  } else if (yourSession === peer.session) {
    hearAck(router, peer, heard, resend);
    if (from > peer.heard && (ask > 0 || echo > 0 || router.now() - peer.gapAtMs >= RETRY_MS)) {
      peer.gapAtMs = router.now();
      reply.resend = true;
    } else if (from <= peer.heard && from + changes.length > peer.heard) {
      peer.heard = from + changes.length;
      for (const change of changes) hearChange(router, peer, change);
    }
  }
  if (Object.keys(reply).length > 0) send(router, peer, reply);
  if (router.state.greetedAtMs < 0) greetIfDue(router);
}
