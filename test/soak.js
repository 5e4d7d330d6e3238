// npm run soak -- [CASES] [SEED]: the trail schemes' properties on many more cases than the tests try.

import { ccd, ccdPlus, cls } from "crumbnet";
import { checkTrails } from "crumbnet/testing";

const [total = 100_000, seed = 2] = process.argv.slice(2).map(Number);

// Each scheme's share of the cases: under faults, on trees, and on graphs with several origins.
const PLAN = [
  [ccd, [0.1, 0.2, 0.2]],
  [cls, [0.06, 0.12, 0.12]],
  [ccdPlus, [0.04, 0.08, 0.08]],
];

for (const [kind, options] of [{ faults: true }, { shape: "tree" }, { shape: "graph" }].entries()) {
  for (const [index, [strategy, shares]] of PLAN.entries()) {
    const runs = Math.ceil(total * shares[kind]);
    checkTrails(strategy, { ...options, runs, seed: seed + 1000 * index });
    console.log(`${strategy.name} ${JSON.stringify(options)}: ${runs} cases pass`);
  }
}
