// Decides where a waiting Interest goes: down a trail, or up to the origin.

import type { Face } from "../../forwarder/face.js";
import type { Pending } from "../../forwarder/router.js";
import { UINT32_MAX } from "../../runtime/units.js";
import type { Crumb } from "../../table/breadcrumbs.js";
import type { InRecord, OutRecord } from "../../table/pit-entry.js";
import {
  hasWaiting,
  parentOf,
  type RouterTrail,
  sideOf,
  type TrailFields,
  type TrailRouter,
} from "./context.js";
import { giveUp, hopBeside, hopTowardsOrigin, type Occasion } from "./onward.js";
import { delayViaUs, outdateInterests, reportOf, settle, telling } from "./reports.js";

/** One silence is most likely a lost packet, and giving up then would turn a hit into a miss. */
const TRIES_PER_CHILD = 2;

export function isDescent(router: TrailRouter, record: OutRecord<Face>): boolean {
  return router.fields(record.interest).descending;
}

function openDescent(router: TrailRouter, pending: Pending): OutRecord<Face> | undefined {
  for (const record of pending.outRecords) if (!record.nack && isDescent(router, record)) return record;
  return undefined;
}

/** The nearest copy behind a face that has not refused; for an Interest from below, nor one that waits. */
function nearest(
  router: TrailRouter,
  trail: RouterTrail,
  pending: Pending,
  fromBelow: boolean,
): Crumb<Face> | undefined {
  const { tracks } = router.state.rules;
  let best: Crumb<Face> | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const crumb of trail.crumbs) {
    if (pending.outRecord(crumb.out) || (fromBelow && pending.inRecord(crumb.out))) continue;
    const cost = tracks === "delay" ? delayViaUs(router, crumb) : (crumb.hcache ?? 1);
    if (cost > least) continue;
    best = crumb;
    least = cost;
  }
  return best;
}

function turnsDown(router: TrailRouter, trail: RouterTrail, crumb: Crumb<Face>): boolean {
  const originUs = router.state.meter?.originUs(router.nextHops(trail.name));
  const delaysMs =
    originUs === undefined ? undefined : { origin: originUs / 1000, cache: delayViaUs(router, crumb) / 1000 };
  const { rules } = router.state;
  const fork = { hsrc: trail.hsrc ?? 1, hcache: crumb.hcache ?? 1, delaysMs };
  const down = rules.turnsDown(fork, router.options);
  router.explain?.(
    `${rules.because?.(fork, router.options) ?? `Hsrc ${fork.hsrc}, Hcache ${fork.hcache}`}: ${down ? "down" : "up"}`,
  );
  return down;
}

/** Sends the Cache-Interest. Its nonce is new, as the child may have seen the waiting one on its way up. */
function descend(router: TrailRouter, pending: Pending, asker: InRecord<Face>, child: Face): void {
  const { interest } = asker;
  const v = router.state.rules.tracks === "presence" ? 1 : Math.min(interest.v + 1, UINT32_MAX);
  router.forwardTo(pending, child, { interest, v, nonce: router.nonce(), fields: { descending: true } });
}

/** Sends the Interest towards the origin, with this router's report if it goes to the parent. */
function climb(
  router: TrailRouter,
  trail: RouterTrail | undefined,
  pending: Pending,
  asker: InRecord<Face>,
  hop: Face,
): void {
  const { interest } = asker;
  const parent = parentOf(router, pending.name);
  if (hop !== parent) {
    router.forwardTo(pending, hop, { interest, v: 1, fields: { guest: true } });
    return;
  }
  const v = trail !== undefined ? reportOf(router, trail) : 0;
  let fields: TrailFields | undefined = trail && telling(router, trail, v);
  if (v === 0) fields = undefined;
  if (trail === undefined) outdateInterests(router, pending.name);
  if (!router.store.enabled && !hasWaiting(router, pending, "child", parent))
    fields = { guest: true, ...fields };
  // A nonce that goes up twice cannot tell which of the two the parent's Data answers.
  if (pending.outRecord(hop)?.interest.nonce !== interest.nonce) pending.note = interest.nonce;
  router.forwardTo(pending, hop, { interest, v: v || 1, fields });
}

/** The parent takes a Nack as a withdrawal, so a router that still knows of a copy must report again. */
function refuseParent(
  router: TrailRouter,
  trail: RouterTrail | undefined,
  pending: Pending,
  parent: Face,
): void {
  // The parent may have stopped waiting, and would then ignore the Nack.
  settle(router, trail);
  router.rejectTo(pending, parent, "no-route");
  if (trail) telling(router, trail, 0);
  else outdateInterests(router, pending.name);
}

/** Finds a way for every face that waits on the entry, unless an Interest already out will serve it. */
export function search(
  router: TrailRouter,
  trail: RouterTrail | undefined,
  pending: Pending,
  occasion: Occasion,
): void {
  const parent = trail !== undefined ? trail.in : parentOf(router, pending.name);
  let above: InRecord<Face> | undefined;
  let below: InRecord<Face> | undefined;
  for (const record of pending.inRecords) {
    if (sideOf(router, record, parent) === "parent") above = record;
    else below = record;
  }

  const descent = openDescent(router, pending);
  if (descent) {
    const asker = above ?? below;
    if (occasion !== "retransmission" || !asker) return;
    const again = descent.tries < TRIES_PER_CHILD;
    router.explain?.(`${descent.face.label} has not answered: ${again ? "asked again" : "its entry goes"}`);
    if (again) {
      descend(router, pending, asker, descent.face);
      return;
    }
    descent.nack = "no-route";
    trail?.erase(descent.face);
  }

  // An Interest from above must never wait for the parent, which is waiting for it.
  if (above) {
    const crumb = trail && nearest(router, trail, pending, false);
    router.explain?.(
      crumb ? "it comes down a trail: on to the nearest copy" : "the trail ends with no copy: Nack",
    );
    if (crumb) {
      descend(router, pending, above, crumb.out);
      return;
    }
    refuseParent(router, trail, pending, above.face);
  }
  if (below !== undefined && (occasion !== "arrival" || !pending.awaitsAnswer))
    searchFromBelow(router, trail, pending, below, occasion);
}

function searchFromBelow(
  router: TrailRouter,
  trail: RouterTrail | undefined,
  pending: Pending,
  asker: InRecord<Face>,
  occasion: Occasion,
): void {
  const crumb = trail && nearest(router, trail, pending, true);
  const hop = hopTowardsOrigin(router, pending, asker.face, occasion);
  const isLastWay = !hop && !pending.awaitsAnswer;
  if (!crumb) router.explain?.(`no trail to follow: ${hop ? "up" : "no way is left"}`);
  else if (isLastWay) router.explain?.("no way up is left: down");
  if (trail !== undefined && crumb && (isLastWay || turnsDown(router, trail, crumb))) {
    descend(router, pending, asker, crumb.out);
  } else if (hop !== undefined) {
    const usual = hopBeside(router, pending, asker.face, hop, occasion);
    if (usual) climb(router, trail, pending, asker, usual);
    climb(router, trail, pending, asker, hop);
  } else giveUp(router, pending);
}
