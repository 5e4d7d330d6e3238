import { describe, test } from "vitest";
import { ccd, ccdPlus, cls, defineTrailStrategy, lfu } from "../../../src/index.js";
import { checkTrails } from "../../../src/testing/index.js";

// The suite throws on a failure. `npm run soak` runs far more cases.
/** Neighbours disagree on the way at every level, so Interests from above and below cross all the time. */
const zigzag = defineTrailStrategy({
  name: "zigzag",
  tracks: "hops",
  turnsDown: ({ hsrc }) => hsrc % 2 === 1,
});

describe.each([zigzag, cls, ccd, ccdPlus, ccdPlus.with({ p: 0.5 })])("$name $given", (strategy) => {
  test("keeps the invariants on trees", () => checkTrails(strategy, { shape: "tree", runs: 200 }));
  test("keeps them on graphs with several origins", () =>
    checkTrails(strategy, { shape: "graph", runs: 200 }));
  test("survives faults, and use repairs its trails", () =>
    checkTrails(strategy, { faults: true, runs: 150 }));
});

test("the invariants do not depend on the eviction policy", () => checkTrails(ccd, { policy: lfu }));

test("nor on how often reports are repeated", () => checkTrails(ccd.with({ refresh: "5ms" }), { runs: 200 }));
