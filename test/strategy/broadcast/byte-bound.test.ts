import { expect, test } from "vitest";
import { Broadcaster, makeData, Network, Programme, pix, tree } from "../../../src/index.js";

function heldAfterThreeCycles(access: Record<string, number>, sizes = [1000, 100, 1000]) {
  const network = new Network({
    topology: tree({ levels: 1 }),
    strategy: pix.with({ profile: { access } }),
    cache: { bytes: 1100 },
  });
  const programme = new Programme({ prefix: "/tv", items: ["a", "b", "c"], order: [0, 1, 2], slotMs: 10 });
  new Broadcaster(network.addChannel(), programme, (name, item) =>
    makeData(name, { virtualBytes: sizes[item] }),
  );
  network.advance(85);
  return network.router("r1").dump().store.sort();
}

test("a store bounded by bytes gives up only items that are worth less than the new one", () => {
  expect(heldAfterThreeCycles({ a: 0.9, b: 0.01, c: 0.09 })).toEqual(["/tv/a", "/tv/b"]);
  expect(heldAfterThreeCycles({ a: 0.09, b: 0.01, c: 0.9 })).toEqual(["/tv/b", "/tv/c"]);
});

test("an empty item takes a byte, and so does not push better ones out of a full store", () => {
  expect(heldAfterThreeCycles({ a: 0.9, b: 0.09, c: 0.01 }, [1000, 100, 0])).toEqual(["/tv/a", "/tv/b"]);
});
