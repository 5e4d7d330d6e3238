import { expect, test } from "vitest";
import { Network } from "../../src/emulator/network.js";
import { Name } from "../../src/packet/name.js";
import { queryCaching } from "../../src/strategy/p2p/query/strategies.js";
import { cacheServers } from "../../src/topology/cache-servers.js";
import { QueryMeter } from "../../src/workload/query/query-meter.js";
import { crumbnet } from "../support/cli.js";
import { run } from "../support/runs.js";

test("counts queries, fetches, load and overlooked copies", () => {
  const strategy = queryCaching.with({ onStale: "origin" });
  const network = new Network({ topology: cacheServers({ servers: 7 }), strategy });
  const meter = new QueryMeter(network, 0);
  // s0 queries s1 and s3. s2 queries s3 and s5, and fetches from s0. s1 tries s0 in vain, and overlooks s2.
  for (const node of ["s0", "s0", "s2"]) network.fetch(node, "/x");
  network.router("s0").store.remove(Name.from("/x"));
  network.fetch("s1", "/x");
  expect(meter.figures()).toEqual({
    misses: 3,
    missedObjects: 1,
    originFetches: 2,
    queriesPerMiss: expect.closeTo(4 / 3),
    fetchesPerMiss: expect.closeTo(2 / 3),
    busiestLoad: 2,
    meanLoad: expect.closeTo(6 / 7),
    overlookedShare: 0.5,
  });
});

test("a copy that was lost in a restart is not overlooked", () => {
  const network = new Network({ topology: cacheServers({ servers: 7 }), strategy: queryCaching });
  const meter = new QueryMeter(network, 0);
  network.fetch("s0", "/x");
  network.restart("s0");
  network.fetch("s2", "/x");
  expect(meter.figures()).toMatchObject({ misses: 2, originFetches: 2, overlookedShare: null });
});

test("sequential requests to unlimited caches take each object from the origin once, and overlapping ones do not", async () => {
  const runWith = async (sequential: boolean) => {
    const workload = { kind: "query", contents: 100, rate: 50, sequential };
    const set = { "topology.servers": 13, "cache.size": 100, warmup: "0s", duration: "2s", workload };
    return (await run("query-servers", { set: { ...set, strategy: "query-caching" } }))[0];
  };
  const [ordered, overlapping] = [await runWith(true), await runWith(false)];
  expect(ordered.satisfied).toBe(overlapping.requests);
  const { originFetches, missedObjects } = ordered.details;
  expect([ordered.originLoad, originFetches]).toEqual([missedObjects, missedObjects]);
  expect(overlapping.originLoad).toBeGreaterThan(ordered.originLoad);
});

test("the paper's claims hold, except that a past querier still has the object", { tags: "full" }, () => {
  const { claims, figures } = JSON.parse(crumbnet(["reproduce", "query", "--quick", "--json"]).stdout);
  expect(claims.map(({ holds }) => holds)).toEqual([true, false, true, true, true, true]);
  const overlooked = figures.find(({ id }) => id === "overlooked")?.series;
  const [none, all, ours, papers] = overlooked!.map(({ values }) => values.at(-1)!.mean);
  expect([none, all]).toEqual([1, 0]);
  expect(ours).toBeLessThan(papers / 10);
});
