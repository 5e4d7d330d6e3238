// These schemes name their own victims before they insert, so they must first ask whether the store would take the Data.

import { expect, test } from "vitest";
import {
  Broadcaster,
  ccdGain,
  distributed,
  makeData,
  Network,
  Programme,
  pix,
  tree,
} from "../../src/index.js";
import { readTlvData, writeTlvData } from "../../src/packet/tlv/data.js";

/** As from an NDN application, which marks /tv/secret with the cache policy NoCache. */
const dataOf = (name) => readTlvData(writeTlvData(makeData(name)), name.uri === "/tv/secret", 0);

const oneStore = (strategy, origins) =>
  new Network({ topology: tree({ levels: 1 }), strategy, cache: { size: 1 }, origins });

test.each([ccdGain, distributed])("$name evicts nothing for Data that may not be cached", (strategy) => {
  const network = oneStore(strategy, [{ prefix: "/", produce: ({ name }) => dataOf(name) }]);
  for (const item of ["plain", ...new Array(20).fill("secret")]) network.fetch("r1", `/tv/${item}`);
  expect(network.router("r1").dump().store).toEqual(["/tv/plain"]);
});

test("nor does a broadcast client", () => {
  const network = oneStore(pix.with({ profile: { access: { plain: 0.1, secret: 0.9 } } }), []);
  const programme = new Programme({ prefix: "/tv", items: ["plain", "secret"], order: [0, 1], slotMs: 10 });
  new Broadcaster(network.addChannel(), programme, dataOf);
  network.advance(55);
  expect(network.router("r1").dump().store).toEqual(["/tv/plain"]);
});
