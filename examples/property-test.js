// Property-tests a strategy, and a variant of CCD. A failure throws, with a small case and its packets.
import { defineTrailStrategy, z } from "crumbnet";
import { checkConformance, checkTrails } from "crumbnet/testing";
import { admitOnRepeat } from "./plugins/admit-on-repeat.js";

const eagerCcd = defineTrailStrategy({
  name: "eager-ccd",
  options: { slack: z.int().default(1).describe("How many hops further than the origin a copy may be.") },
  tracks: "hops",
  turnsDown: ({ hsrc, hcache }, { slack }) => hsrc + slack >= hcache,
});

checkConformance(admitOnRepeat);
checkTrails(eagerCcd);
checkTrails(eagerCcd, { faults: true });
console.log("all properties hold");
