import { describe, expect, test } from "vitest";
import { broadcastExtension, Kind } from "../../../src/packet/broadcast.js";
import { makeData } from "../../../src/packet/packets.js";
import { broadcastStrategies } from "../../../src/strategy/broadcast/built-in.js";
import { PixValuer, pix } from "../../../src/strategy/broadcast/pix.js";
import { liking, onAir, programmeOf, spyOn } from "../../support/on-air.js";

describe.each(broadcastStrategies)("$name", (strategy) => {
  test("waits in the PIT for the broadcast, and sends nothing", () => {
    const { network, until, fetch } = onAir("abcd", strategy, { size: 0 });
    until(0.25);
    network.request("A", "/tv/d");
    until(0.5);
    expect(network.router("A").dump().pit).toMatchObject([{ name: "/tv/d" }]);
    expect(fetch(0.5, "A", "d")).toEqual(["air", 2.5]);
    expect(network.router("A").pendingCount).toBe(0);
    expect(network.traffic.packets).toMatchObject({ interest: 0, notice: 0, data: 0, push: 5 });
  });

  test("gets a missed item in the next cycle", () => {
    const { fetch, jammed } = onAir("abcd", strategy, { size: 0 });
    jammed.add(2);
    expect(fetch(0.5, "A", "c")).toEqual(["air", 5.5]);
  });

  test("that joins late is served meanwhile, and caches from the next cycle on", () => {
    const { fetch, jammed, until, held } = onAir("abcd", strategy, { size: 4 });
    jammed.add(0);
    expect(fetch(1.5, "A", "d")).toEqual(["air", 1.5]);
    expect(held()).toBe("");
    until(7);
    expect(held()).toBe("abcd");
  });

  test("recovers from a restart", () => {
    const { network, until, held, fetch } = onAir("abcd", strategy, { size: 4 });
    until(5.5);
    network.restart("A");
    expect(held()).toBe("");
    expect(fetch(11.5, "A", "b")).toEqual(["cache", 0]);
  });
});

test("a name outside the programme takes the best route and is not cached, or is refused", () => {
  const { fetch, network, held } = onAir("ab", pix, {
    links: ["A-B"],
    size: 3,
    origins: [{ prefix: "/web", nodes: ["B"] }],
  });
  expect(fetch(1.5, "A", "z")).toBe("no-route");
  expect(network.fetch("A", "/web/x").data?.hopCount).toBe(1);
  expect(held()).toBe("ab");
});

test("an Interest for a prefix gets the first item below it", () => {
  const { network, until } = onAir("abcd", pix, { size: 0 });
  until(1.5);
  expect(network.fetch("A", "/tv", { canBePrefix: true }).data?.name.uri).toBe("/tv/c");
});

test("a held copy is fresh again after each of its broadcasts", () => {
  const { fetch } = onAir("abcd", pix.with({ profile: liking("a") }));
  expect(fetch(2, "A", "a", { mustBeFresh: true })).toEqual(["air", 2]);
  expect(fetch(5, "A", "a", { mustBeFresh: true })).toEqual(["cache", 0]);
});

test("a store that is bounded by bytes is ruled by the values too", () => {
  const { until, held } = onAir("abcd", pix.with({ profile: liking("bc") }), { cache: { bytes: 250 } });
  until(12);
  expect(held()).toBe("bc");
});

test("a new programme replaces the old, and the items of both stay", () => {
  const { until, held, broadcaster, start, fetch } = onAir("abcd", pix, { size: 3 });
  until(3.5);
  broadcaster.close();
  start(programmeOf("xbyc"));
  until(3.6);
  expect(held()).toBe("bcx");
  expect(fetch(4, "A", "y")).toEqual(["air", 1.5]);
});

test("an item with a slot that is past, or not its own, does not move the time", () => {
  const { strategy, seen } = spyOn((client) => new PixValuer(client));
  const { network, until, held } = onAir("abcd", strategy, { size: 4 });
  until(1);
  const router = network.router("A");
  for (const slot of [0, 1, 3, 2.5, Number.NaN, Number.POSITIVE_INFINITY]) {
    const attachment = broadcastExtension.pack({ kind: Kind.item, programme: seen[0].client.id, slot });
    router.receive(router.faces.at(-1)!, makeData("/tv/c", { pushed: true, attachment }));
  }
  expect([seen[0].client.slot, held()]).toEqual([1, "ab"]);
});

test("each listener loses packets on its own, and a packet counts as traffic once", () => {
  const { network, until } = onAir("abcdefghij", pix, { links: ["A-B"], loss: 0.3 });
  until(999);
  const heard = network.routers.map(({ faces }) => faces.at(-1)!.received.push);
  expect(network.traffic.packets.push).toBe(1100);
  expect(heard[0]! + heard[1]! + network.traffic.lost.loss).toBe(2200);
  expect(heard[0]).not.toBe(heard[1]);
  expect(heard[0]! / 1100).toBeCloseTo(0.7, 1);
});

test("a learned profile counts the client's own requests, pairs and think times", () => {
  const { strategy, seen } = spyOn((client) => new PixValuer(client));
  const { fetch, network, held, until } = onAir("abcd", strategy, { size: 1 });
  let slot = 0.5;
  for (const item of "cbcdcbcb") {
    fetch(slot, "A", item, { timeoutMs: 300, retries: 100 });
    slot = network.nowMs / 1000 + 3;
  }
  const { profile } = seen[0].client;
  expect([0, 1, 2, 3].map((item) => profile.access(item))).toEqual([0, 3 / 8, 4 / 8, 1 / 8]);
  expect(profile.row(2).successors).toMatchObject([
    { item: 1, chance: 0.75 },
    { item: 3, chance: 0.25 },
  ]);
  const { think } = profile.row(1).successors[0];
  expect([think.cdf(2), think.cdf(3.5)]).toEqual([0, 1]);
  until(slot + 4);
  expect(held()).toBe("c");
});
