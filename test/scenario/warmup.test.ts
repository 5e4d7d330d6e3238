import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.js";
import { run } from "../support/runs.js";

const tree = {
  topology: { kind: "tree", levels: 4 },
  cache: { size: "10%" },
  workload: { contents: 1000, alpha: 0.7, rate: 10 },
  wire: "objects",
};
const line = { ...tree, topology: { kind: "line", routers: 1 }, cache: { size: 500 } };
const one = async (scenario) => (await run(scenario))[0];

test.each([
  [{}, /drifting: the hit ratio was 0\.\d+ in the first half .* set warmup: auto/],
  [{ warmup: "5s", duration: "20s" }, /drifting: the stores held \d+ copies after the warm-up/],
  [{ warmup: "0s" }, undefined],
  [{ interval: "10s" }, undefined],
  [{ warmup: "200s" }, undefined],
  [{ warmup: "5s", faults: [{ at: "50s", kind: "restart", router: "r1" }] }, undefined],
  [{ warmup: "5s", workload: { contents: 1e9, alpha: 0, rate: 10 } }, undefined],
])("drift with %j", async (change, notice) => {
  const { drifting, notices } = await one({ ...line, duration: "120s", ...change });
  expect(drifting).toBe(notice && true);
  expect(notices).toEqual(notice ? [expect.stringMatching(notice)] : []);
});

test("auto skips the misses at the start of a trace, and measures the rest", async () => {
  const ids = Array.from({ length: 2000 }, (_, i) => `${i % 100}\n`).join("");
  const workload = { kind: "trace", file: join(scratch({ "t.txt": ids }), "t.txt"), rate: 100 };
  const found = await one({ ...line, workload, warmup: "auto" });
  expect(found).toMatchObject({ hitRatio: 1, notices: [] });
  expect(found.requests).toBeGreaterThan(1600);
  expect(found).toEqual(await one({ ...line, workload, warmup: `${found.warmupMs}ms` }));
});

test.each([
  [{ workload: { rate: 0.001 } }, "too few answered requests"],
  [{ workload: { contents: 30_000, alpha: 0, rate: 1 }, cache: { size: 1e5 } }, "no steady state in 3600s"],
  [
    { workload: { rate: 1 }, faults: [{ at: "1s", kind: "restart", router: "r1" }] },
    "faults come before the measured period",
  ],
])("auto says what it could not do with %j", async (change, notice) => {
  expect((await one({ ...line, warmup: "auto", duration: "5s", ...change })).notices[0]).toContain(notice);
});

test("a misspelt auto is told the two forms", async () => {
  await expect(one({ ...line, warmup: "atuo", duration: "1s" })).rejects.toThrow(
    "must be auto, or a duration",
  );
});

test("auto ranks probcache above lce, which a short warm-up reverses", { tags: "full" }, async () => {
  const both = { ...tree, strategy: ["lce", "probcache"], duration: "30s" };
  const [lce, early] = await run({ ...both, warmup: "30s" });
  expect(early.hitRatio).toBeLessThan(lce.hitRatio);
  expect([lce.drifting, early.drifting]).toEqual([undefined, true]);
  const [quick, slow] = await run({ ...both, warmup: "auto" });
  expect(slow.hitRatio).toBeGreaterThan(quick.hitRatio + 0.1);
  expect(slow.warmupMs).toBeGreaterThan(Math.max(600_000, quick.warmupMs));
  expect([...quick.notices, ...slow.notices]).toEqual([]);
});

test("under auto, hosts go on moving to the end of the run", async () => {
  const moving = {
    ...tree,
    workload: { contents: 20, rate: 0.1 },
    mobility: { stay: "60s" },
    duration: "100s",
  };
  const found = await one({ ...moving, warmup: "auto" });
  expect(found.warmupMs).toBeGreaterThan(60_000);
  expect({ ...found, notices: [] }).toEqual(await one({ ...moving, warmup: `${found.warmupMs}ms` }));
});
