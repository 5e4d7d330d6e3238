// npm run soak -- [CASES] [SEED]: the trail schemes' properties on many more cases than the tests try.

import { ccd, ccdPlus, cls } from "crumbnet";
import { checkTrails } from "crumbnet/testing";

const [total = 100_000, seed = 2] = process.argv.slice(2).map(Number);

// Each scheme's share of the cases: on trees, on graphs with several origins, and under faults.
const PLAN = [
  [ccd, [0.2, 0.2, 0.1]],
  [cls, [0.12, 0.12, 0.06]],
  [ccdPlus, [0.08, 0.08, 0.04]],
];

for (const [index, [strategy, shares]] of PLAN.entries()) {
  for (const [kind, options] of [{ shape: "tree" }, { shape: "graph" }, { faults: true }].entries()) {
    const runs = Math.ceil(total * shares[kind]);
    checkTrails(strategy, { ...options, runs, seed: seed + 1000 * index });
    console.log(`${strategy.name} ${JSON.stringify(options)}: ${runs} cases pass`);
  }
}
