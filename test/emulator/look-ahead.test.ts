import { expect, test } from "vitest";
import { LOOK_AHEAD_FROM_ROUTERS } from "../../src/emulator/look-ahead.js";
import { VirtualClock } from "../../src/emulator/virtual-clock.js";
import { ccd, Network, Random, tree } from "../../src/index.js";

test("a lane keeps its order and its stamps when it widens part of the way round", () => {
  const clock = new VirtualClock();
  const lane = clock.lane(5);
  const heard: number[][] = [];
  const destination = { arrive: (cargo: any, stamp: number) => heard.push([cargo.id, stamp, clock.now()]) };
  const sent: number[][] = [];
  for (let ms = 0; ms < 30; ms++) {
    clock.runUntil(ms);
    for (let i = 0; i < ms; i++) {
      lane.add(destination, { id: sent.length } as any, i);
      sent.push([sent.length, i, ms + 5]);
    }
  }
  clock.runUntil(100);
  expect(heard).toEqual(sent);
});

test.each(["objects", "bytes"] as const)("reading ahead changes no table, with wire: %s", (wire) => {
  const dumps = (looks: boolean) => {
    const network = new Network({ topology: tree({ levels: 11 }), strategy: ccd, cache: { size: 2 }, wire });
    expect(network.routers.length).toBeGreaterThanOrEqual(LOOK_AHEAD_FROM_ROUTERS);
    if (!looks) network.clock.lookout = undefined;
    const random = new Random(1);
    for (let round = 0; round < 5; round++) {
      for (const consumer of network.consumers) network.request(consumer, `/content/${random.below(20)}`);
      network.advance(15);
    }
    network.settle();
    expect(network.routers.filter(({ counters }) => counters.hits > 0).length).toBeGreaterThan(5);
    return JSON.stringify(network.routers.map((router) => router.dump()));
  };
  expect(dumps(true) === dumps(false)).toBe(true);
});
