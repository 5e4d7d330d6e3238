import { join } from "node:path";
import { expect, test } from "vitest";
import { ccd, ccdPlus } from "../../../src/index.js";
import { hasSamples, SAMPLES } from "../../support/cli.js";
import { drawn } from "../../support/drawn.js";
import { run, steady } from "../../support/runs.js";

/** Whether E's request is served by the copy at D, given the delays of the links A-B and B-C-D. */
function detours(strategy, upMs: number, downMs: number) {
  const net = drawn([`A-B ${upMs}ms`, `B-C-D ${downMs}ms`, "B-E"], strategy);
  for (const node of "DDDD") net.fetch(node);
  return net.fetch("E").includes("D>C Data");
}

test("it goes by measured delay where ccd goes by hops", () => {
  expect([detours(ccd, 1, 5), detours(ccdPlus, 1, 5)]).toEqual([true, false]);
  expect([detours(ccdPlus, 9.9, 5), detours(ccdPlus, 10, 5)]).toEqual([false, true]);
});

test("a detour leaves a copy with probability p", () => {
  const holders = (p: number) => {
    const net = drawn(["A-B 9ms", "B-C-D", "B-E"], ccdPlus.with({ p }));
    for (const node of "DDDDE") net.fetch(node);
    return net.holders();
  };
  expect([holders(0), holders(1)]).toEqual([["D"], ["D", "E"]]);
});

test("on the paper's scenario it reaches a hit ratio of 0.60 within 30 ms", async () => {
  const { hitRatio, meanDelayMs } = await steady("ccd-plus");
  expect(hitRatio).toBeGreaterThanOrEqual(0.6);
  expect(meanDelayMs).toBeLessThanOrEqual(30);
});

async function expectBetterThanCcd(set) {
  const [plain, plus] = await run("ccd-steady", {
    set: { strategy: ["ccd", "ccd-plus"], duration: "200s", ...set },
  });
  expect(plus!.hitRatio).toBeGreaterThan(plain!.hitRatio!);
  expect(plus!.meanDelayMs).toBeLessThanOrEqual(1.05 * plain!.meanDelayMs!);
}

test.each([
  { "topology.levels": 4 },
  { "topology.levels": 4, "topology.fanout": 3 },
  { "workload.alpha": 0.5 },
  { "workload.alpha": 1.1 },
])("it beats ccd's hit ratio at no more than 5%% extra delay with %j", expectBetterThanCcd);

test.runIf(hasSamples)("and so it does on Abilene", () =>
  expectBetterThanCcd({ topology: { file: join(SAMPLES, "graphml/Abilene.graphml") }, duration: "800s" }),
);
