import { expect, test } from "vitest";
import { breakdownRows, runRow } from "../../src/metric/rows.js";
import { loadScenario } from "../../src/scenario/load.js";
import { runScenario } from "../../src/scenario/run.js";

test("a run's row holds its figures under their JSON names", async () => {
  const scenario = await loadScenario({
    topology: { kind: "line", routers: 2 },
    strategy: { name: "bernoulli", p: 0 },
    duration: "2s",
  });
  const [run] = runScenario(scenario);
  expect(runRow(run)).toMatchObject({
    strategy: "bernoulli",
    options: "p=0",
    seed: 1,
    requests: run.requests,
    hitRatio: 0,
    meanDelayMs: 12,
    "packets.data": 3 * run.requests,
    "drops.total": 0,
  });
  expect(breakdownRows(run, "node")).toMatchObject([
    { strategy: "bernoulli", id: "r1", misses: run.requests },
    { strategy: "bernoulli", id: "r2", misses: run.requests },
  ]);
});
