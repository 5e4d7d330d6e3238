import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { bestPlacement, boundScenario } from "../../src/scenario/bound/bound.js";
import { loadScenario } from "../../src/scenario/load.js";
import { runScenario } from "../../src/scenario/run.js";
import { crumbnet, hasSamples, SAMPLES, scratch } from "../support/cli.js";

// consumer -2ms- r2 -2ms- r1 -10ms- origin, and three contents with 6/11, 3/11 and 2/11 of the requests.
const LINE = {
  topology: { kind: "line", routers: 2, originDelay: "10ms" },
  cache: { size: 1 },
  workload: { contents: 3, alpha: 1 },
  duration: "1s",
};
const bound = async (changes = {}) => boundScenario(await loadScenario({ ...LINE, ...changes }));

describe("a scenario", () => {
  test("has the figures that can be worked out on paper", async () => {
    const found = await bound();
    const bestMs = expect.closeTo((6 * 4 + 3 * 8 + 2 * 28) / 11, 6);
    expect(found).toMatchObject({
      noCacheDelayMs: 28,
      bestDelayMs: bestMs,
      lowerBoundMs: bestMs,
      beladyHits: null,
    });
    expect(found.mostHits).toBeCloseTo(9 / 11, 6);
    expect(JSON.stringify(found.placement)).toBe('{"r1":["/content/2"],"r2":["/content/1"]}');
    expect(bestPlacement(await loadScenario(LINE))).toEqual(found.placement);
  });

  test("weighs workloads by their rates, and joins those of one prefix", async () => {
    const workload = [
      { contents: 1, rate: 2 },
      { contents: 1, rate: 2 },
      { contents: 1, rate: 3, prefix: "/other" },
    ];
    const found = await bound({ workload, cache: { size: 1, nodes: { r1: 0 } } });
    expect(found.mostHits).toBeCloseTo(4 / 7, 6);
    expect(Object.keys(found.placement)).toEqual(["r2"]);
  });

  test("counts the contents that fit in a store's bytes", async () => {
    expect((await bound({ cache: { bytes: 2047 } })).placement).toEqual((await bound()).placement);
  });

  test("with no cache takes as long as a run does, by the routes and not by the least delay", async () => {
    const topology = {
      kind: "graph",
      links: ["A-B 50ms", "A-C 1ms", "C-B 1ms"],
      producers: ["A"],
      consumers: ["B"],
    };
    const scenario = await loadScenario({
      ...LINE,
      topology,
      strategy: "none",
      cache: { size: 0 },
      workload: { contents: 1e4, alpha: 0 },
    });
    const found = boundScenario(scenario);
    expect(found).toMatchObject({ noCacheDelayMs: 100, bestDelayMs: 4, lowerBoundMs: 4, mostHits: 0 });
    expect(runScenario(scenario)[0].meanDelayMs).toBeCloseTo(100, 6);
    expect(found.notices.join()).toContain("4.00 ms with no cache");
  });

  test("counts routes by hand and processing delays as a run does", async () => {
    const topology = { kind: "grid", rows: 2, columns: 2, consumers: ["r2"] };
    const nodes = {
      r2: { routes: [{ via: "r4" }] },
      r4: { routes: [{ via: "r3" }], processingDelay: "3ms" },
    };
    const changes = {
      topology,
      nodes,
      processingDelay: "1ms",
      strategy: "none",
      workload: { contents: 1e4, alpha: 0 },
    };
    const scenario = await loadScenario({ ...LINE, ...changes });
    expect(boundScenario(scenario).noCacheDelayMs).toBe(32);
    expect(runScenario(scenario)[0].meanDelayMs).toBeCloseTo(32, 6);
  });

  test("weighs a workload by the time for which it is measured", async () => {
    const workload = [{ contents: 1 }, { contents: 1, prefix: "/late", start: "750ms" }];
    expect((await bound({ workload, cache: { budget: 1 } })).mostHits).toBeCloseTo(0.8, 6);
  });

  test("with a trace has Belady's limit, which may refuse the newcomer", async () => {
    const file = join(scratch({ t: "a\nb\na\nb\nb\nb\nc\n" }), "t");
    const changes = {
      workload: { kind: "trace", file },
      cache: { size: 1, nodes: { r1: 0 } },
      duration: undefined,
    };
    const found = await bound(changes);
    expect(found).toMatchObject({ beladyHits: 3, requests: 7, cheHitRatio: null });
    expect(found.mostHits).toBeCloseTo(4 / 7, 6);
  });

  test("gives its runs the bound if asked, or the reason why it cannot", async () => {
    const [run] = runScenario(await loadScenario({ ...LINE, bound: true }));
    expect(run.details["bound.lowerBoundMs"]).toBeCloseTo(104 / 11, 6);
    const [large] = runScenario(await loadScenario({ ...LINE, bound: true, workload: { contents: 1e9 } }));
    expect(large.notices.join()).toContain("has no bound: workload: too large to bound");
  });

  test("names what the bound leaves out", async () => {
    const { notices } = await bound({ topology: { ...LINE.topology, loss: 0.1, bandwidth: "1Mbps" } });
    expect(notices.join()).toContain("leaves out: bandwidth, loss");
  });

  test.each([
    [{ workload: { contents: 1e9 } }, "workload: too large to bound: it has more than 2,000,000 contents"],
    [
      { workload: [{}, { prefix: "/b", payload: 5 }], cache: { bytes: 9999 } },
      "cache.bytes: cannot be bounded",
    ],
    [{ topology: { kind: "tree", levels: 13 } }, "too large to bound: 8,191 routers, 4,096 with consumers;"],
    [{ workload: { kind: "sequence" } }, "workload: cannot be bounded: it waits for answers"],
    [{ workload: { kind: "web" } }, "workload: cannot be bounded"],
  ])("%j is refused", async (changes, message) => {
    await expect(bound(changes)).rejects.toThrow(message);
  });
});

describe("reference values", { tags: "full" }, () => {
  test("the command bounds the paper's tree", () => {
    const found = JSON.parse(crumbnet(["bound", "ccd-paper", "--json"]).stdout);
    expect(found.noCacheDelayMs).toBe(44);
    expect(found.bestDelayMs).toBeLessThan(29);
    expect(found.lowerBoundMs).toBeGreaterThan(28);
    expect(found.lowerBoundMs).toBeLessThan(28.8);
  });

  test.skipIf(!hasSamples).each([
    [300, 42_545],
    [1200, 49_208],
  ])("Belady's limit on web07 with %d entries is %d", async (size, hits) => {
    const workload = { kind: "trace", file: join(SAMPLES, "traces/web07.txt") };
    const found = await bound({ workload, cache: { size, nodes: { r1: 0 } }, duration: undefined });
    expect(found.beladyHits).toBe(hits);
  });
});
