import type { Strategy } from "../../forwarder/strategy.js";
import { probability } from "../../runtime/options.js";
import { defineTrailStrategy, type TrailOptions } from "./define.js";

const options = { p: probability().default(0.02).describe("The chance that a detour leaves a new copy.") };

/**
 * CCD with two changes. It compares measured delays, because a hop to the origin can be far slower than a
 * hop to a neighbour. And a detour seldom leaves a new copy, because neighbours' duplicates crowd out variety.
 */
export const ccdPlus: Strategy<TrailOptions<typeof options>> = defineTrailStrategy({
  name: "ccd-plus",
  description: "ccd that compares measured delay, and seldom duplicates a neighbour's copy.",
  options,
  tracks: "delay",
  turnsDown: ({ hsrc, hcache, delaysMs }) => (delaysMs ? delaysMs.origin >= delaysMs.cache : hsrc >= hcache),
  copiesAfterDetour: ({ p }, random) => random.chance(p),
});
