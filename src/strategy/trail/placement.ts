// Decides who keeps a copy, so that at most one lies on any path from the origin to a leaf.

import type { Face } from "../../forwarder/face.js";
import type { Pending } from "../../forwarder/router.js";
import { asCached, type Data } from "../../packet/packets.js";
import { toUs } from "../../runtime/units.js";
import type { StoreEntry } from "../../table/eviction/policy.js";
import type { InRecord } from "../../table/pit-entry.js";
import {
  hasWaiting,
  parentOf,
  type RouterTrail,
  sideOf,
  type TrailFields,
  type TrailRouter,
} from "./context.js";
import {
  hear,
  learnHsrc,
  markChild,
  outdateInterests,
  reportOf,
  settle,
  telling,
  trailAbove,
} from "./reports.js";

const PLACED: TrailFields = { placed: true };

/** Data in a router's hands, and how much of its freshness is spent. */
interface Copy {
  readonly data: Data;
  readonly ageMs: number;
}

function copyOf(router: TrailRouter, data: Data, entry: StoreEntry | undefined): Copy {
  const ageMs = entry ? Math.min(Math.ceil(router.now() - entry.arrivedAtMs), data.freshnessMs) : 0;
  return { data, ageMs };
}

/** Passes Data to a child for it, or the first router below it with no entry, to store. */
function handDown(
  router: TrailRouter,
  trail: RouterTrail,
  pending: Pending,
  child: InRecord<Face>,
  copy: Copy,
): void {
  const { meter } = router.state;
  const recorded = !trail.crumb(child.face);
  if (recorded) markChild(router, trail, child.face, 1, 0);
  router.explain?.(
    recorded
      ? `${child.face.label} asked, and has no copy behind it: the copy is handed down`
      : `${child.face.label} has an entry already: it is left to place the copy`,
  );
  const fields: TrailFields = { hsrc: trail.hsrc, recorded, ageMs: copy.ageMs };
  if (recorded || meter) fields.answers = child.interest.nonce;
  if (meter) {
    fields.heldUs = toUs(router.now() - child.arrivedAtMs);
    fields.delayUs = meter.originUs(router.nextHops(trail.name));
    fields.timed = fields.delayUs !== undefined;
  }
  router.replyTo(pending, child.face, copy.data, fields);
}

/** The fields of Data that goes up, which is a report too. */
function rising(router: TrailRouter, trail: RouterTrail | undefined, copy: Copy): TrailFields {
  const v = trail !== undefined ? reportOf(router, trail) : 0;
  if (trail === undefined) outdateInterests(router, copy.data.name);
  const fields = trail !== undefined ? telling(router, trail, v) : {};
  fields.rising = true;
  fields.v = v;
  fields.ageMs = copy.ageMs;
  return fields;
}

/** Answers every waiting face. Each child gets a copy of its own if `handOver` says so. */
function serve(
  router: TrailRouter,
  trail: RouterTrail | undefined,
  pending: Pending,
  copy: Copy,
  handOver: boolean,
): void {
  const parent = trail !== undefined ? trail.in : parentOf(router, copy.data.name);
  let above: Face | undefined;
  for (const record of pending.inRecords) {
    const side = sideOf(router, record, parent);
    if (side === "parent") above = record.face;
    else if (side === "child" && trail !== undefined && handOver)
      handDown(router, trail, pending, record, copy);
    else
      router.replyTo(
        pending,
        record.face,
        copy.data,
        copy.ageMs > 0 ? { placed: true, ageMs: copy.ageMs } : PLACED,
      );
  }
  // The parent is answered last, so that its report counts the copies just handed down.
  if (above) router.replyTo(pending, above, copy.data, rising(router, trail, copy));
}

/** A hit from a child moves the copy one hop down: `settle` drops it here once an entry points below. */
export function serveHit(
  router: TrailRouter,
  trail: RouterTrail | undefined,
  pending: Pending,
  data: Data,
): void {
  const entry = data.freshnessMs > 0 ? router.store.peek(data.name) : undefined;
  serve(router, trail, pending, copyOf(router, data, entry), true);
}

function pushUp(router: TrailRouter, trail: RouterTrail, copy: Copy): void {
  const fields = rising(router, trail, copy);
  if (trail.in?.up) router.push(trail.in, asCached(copy.data), fields);
}

/** An evicted copy goes one hop up. The push withdraws the parent's entry. */
export function placeVictim(router: TrailRouter, entry: StoreEntry): void {
  const trail = router.breadcrumbs.peek(entry.data.name);
  if (trail === undefined) return;
  router.explain?.(`an evicted copy goes one hop up: ${entry.data.name} is pushed`);
  pushUp(router, trail, copyOf(router, entry.data, entry));
  settle(router, trail);
}

function hearParent(
  router: TrailRouter,
  known: RouterTrail | undefined,
  pending: Pending | undefined,
  data: Data,
  parent: Face,
): RouterTrail {
  const { hsrc, recorded, answers, heldUs, delayUs, timed } = router.fields(data);
  const trail = known ?? router.breadcrumbs.add(data.name, parent, hsrc + 1);
  learnHsrc(router, trail, hsrc + 1);
  if (recorded || (!known && parent.role === "host")) {
    // A report that crossed this Data has overwritten what the parent recorded.
    trail.told = !recorded || pending?.note === answers ? 1 : undefined;
    trail.toldAtMs = router.now();
    trail.toldDelayUs = 0;
  }
  const { meter } = router.state;
  if (meter === undefined) return trail;
  const asked = pending?.outRecord(parent);
  if (asked && (hsrc === 0 ? asked.tries === 1 : asked.interest.nonce === answers)) {
    // The parent cannot time this link itself, so it is told as soon as there is a figure.
    if (parent.role === "router" && !meter.knows(parent)) trail.told = undefined;
    meter.sample(parent, Math.max(0, toUs(router.now() - asked.sentAtMs) - heldUs));
  }
  if (hsrc === 0 || timed) meter.parentReported(router.nextHops(data.name), parent, delayUs);
  return trail;
}

/**
 * Handles Data from any face, asked for or not: the first router with no entry stores it. Returns false if
 * the Data was of no use.
 */
export function place(router: TrailRouter, pending: Pending | undefined, data: Data, face: Face): boolean {
  const fields = router.fields(data);
  const copy = { data, ageMs: fields.ageMs };
  const parent = parentOf(router, data.name);
  const fromChild = fields.rising && face !== parent;
  const fromParent =
    face === parent && !fields.rising && !fields.placed && (pending !== undefined || fields.recorded);
  const news = router.state.lastData !== data;
  if (news) router.state.lastData = router.pending(data.name).length > 1 ? data : undefined;

  let trail = router.breadcrumbs.get(data.name);
  if (news && fromParent) trail = hearParent(router, trail, pending, data, face);
  else if (news && fromChild)
    trail = hear(router, trail, face, data, fields.v) ?? trailAbove(router, data.name, fields.hsrc);

  let handOver = fromParent || fromChild;
  if (trail !== undefined && handOver && trail.crumbs.length === 0) {
    if (router.store.insert(data, { ageMs: copy.ageMs })) {
      router.explain?.(
        `the first router on the Data's way ${fromParent ? "down" : "up"} with no copy below it: kept`,
      );
      handOver = false;
    } else if ((fromChild || fields.recorded) && !(pending && hasWaiting(router, pending, "child", parent))) {
      router.explain?.(
        "the only copy on its path, and neither this router nor a child can take it: pushed up",
      );
      pushUp(router, trail, copy);
    }
  } else if (fromChild && pending && hasWaiting(router, pending, "child", parent)) {
    handOver = router.state.rules.copiesAfterDetour?.(router.options, router.random) ?? true;
    router.explain?.(`fetched by a detour: the asking branch gets ${handOver ? "a" : "no"} copy of its own`);
  } else if (fields.placed) router.explain?.("marked placed: not kept");
  else if (handOver) router.explain?.("a copy lies below, and a path holds only one: not kept");
  if (pending !== undefined) serve(router, trail, pending, copy, handOver);
  settle(router, trail);
  return fromParent || fromChild;
}
