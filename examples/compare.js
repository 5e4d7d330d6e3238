// Compares a strategy and an eviction policy of one's own with the built-in ones, on the same requests.
import { loadScenario, runScenario } from "crumbnet";
import { admitOnRepeat } from "./plugins/admit-on-repeat.js";
import { secondChance } from "./plugins/second-chance.js";

for (const policy of ["fifo", secondChance]) {
  const scenario = await loadScenario({
    topology: { kind: "tree", levels: 4 },
    strategy: ["lce", admitOnRepeat],
    cache: { size: 10, policy },
    workload: { kind: "zipf", contents: 200, alpha: 0.9 },
    duration: "60s",
  });
  for (const run of runScenario(scenario))
    console.log(policy.name ?? policy, run.strategy, run.hitRatio.toFixed(3));
}
