// A router whose next hop does not run this scheme stands for the origin, at the round trip that it measures.

import type { Face } from "../../forwarder/face.js";
import type { Pending } from "../../forwarder/router.js";
import type { Name } from "../../packet/name.js";
import { toUs } from "../../runtime/units.js";
import type { GainRouter, Origin } from "./context.js";
import { differs, revise } from "./updates.js";
import { originAt, topicsOf } from "./ways.js";

const GAIN = 1 / 16;

function firstHop(router: GainRouter, name: Name): Face | undefined {
  return router.nextHops(name).find(({ face }) => face.up)?.face;
}

function setOwn(router: GainRouter, origin: Origin, own: Origin["own"]): void {
  revise(router, topicsOf(router, origin.prefix), () => Object.assign(origin, { own }));
}

/** Takes a sample from Data that no router of this scheme has passed on. */
export function measureOrigin(router: GainRouter, pending: Pending, face: Face): void {
  const asked = pending.outRecord(face);
  const prefix = router.routePrefix(pending.name);
  if (asked?.tries !== 1 || prefix === undefined || face !== firstHop(router, prefix)) return;
  const origin = originAt(router, prefix);
  if (origin === undefined) return;
  const sampleUs = Math.max(1, toUs(router.now() - asked.sentAtMs));
  const known = origin.own?.face === face ? origin.own : undefined;
  origin.smoothedUs = known ? origin.smoothedUs + GAIN * (sampleUs - origin.smoothedUs) : sampleUs;
  if (!known || differs(known.delayUs, origin.smoothedUs))
    setOwn(router, origin, { face, delayUs: Math.round(origin.smoothedUs) });
}

/** Stops standing for the origins to which the FIB no longer leads by the measured face. */
export function reviewOrigins(router: GainRouter): void {
  for (const origin of router.state.origins.values()) {
    const face = origin.own?.face;
    if (face && face !== firstHop(router, origin.prefix)) setOwn(router, origin, undefined);
  }
}
