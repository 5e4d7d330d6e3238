import { Broadcaster } from "../../src/app/broadcaster.js";
import { Network } from "../../src/emulator/network.js";
import { Kind } from "../../src/packet/broadcast.js";
import { makeData } from "../../src/packet/packets.js";
import { Programme } from "../../src/packet/programme.js";
import { defineBroadcastStrategy } from "../../src/strategy/broadcast/define.js";
import { graph } from "../../src/topology/drawn.js";

export const SLOT_MS = 1000;

/** A programme under /tv with one letter for each slot, such as "abac". */
export function programmeOf(cycle: string, slotMs = SLOT_MS) {
  const items = [...new Set(cycle)].sort();
  return new Programme({
    prefix: "/tv",
    items,
    order: [...cycle].map((item) => items.indexOf(item)),
    slotMs,
  });
}

/** A profile in which each of the letters is as likely as the others. */
export function liking(letters: string) {
  return { access: Object.fromEntries([...letters].map((item) => [item, 1 / letters.length])) };
}

/** A strategy of one valuer class, which keeps each router's valuer and client for the test to look at. */
export function spyOn(create) {
  const seen: any[] = [];
  const strategy = defineBroadcastStrategy({
    name: "spy",
    valuer: (client, options) => seen[seen.push({ client, valuer: create(client, options) }) - 1].valuer,
  });
  return { strategy, seen };
}

/** Routers on links without delay, which all hear a broadcast. `profiles` holds a profile for some of them. */
export function onAir(
  cycle: string,
  strategy,
  { links = ["A"], size = 1, profiles = {}, loss, ...options }: any = {},
) {
  const network = new Network({
    topology: graph({ links, linkDelay: "0ms" }),
    strategy,
    cache: { size },
    origins: [],
    customize: (general, node) => (profiles[node] ? general.with({ profile: profiles[node] }) : general),
    ...options,
  });
  const programme = programmeOf(cycle);
  const port = network.addChannel({ loss });
  /** The slots whose packets nobody hears, and the programme if that is the first of a cycle. */
  const jammed = new Set<number>();
  const send = (packet) => jammed.has(packet.attachment.values.slot) || port.send(packet);
  const start = (what = programme) =>
    new Broadcaster({ ...port, send }, what, (name) =>
      makeData(name, { virtualBytes: 100, freshnessMs: 1500 }),
    );
  const broadcaster = start();
  const packets: string[] = [];
  network.on("transmit", ({ from, to, packet }) => {
    const kind = Object.keys(Kind).find((key) => Kind[key] === packet.attachment?.values?.kind);
    if (kind && to !== "*") packets.push(`${from}>${to} ${kind}`);
  });
  const until = (slot: number) => network.clock.runUntil(slot * SLOT_MS);
  return {
    network,
    programme,
    broadcaster,
    start,
    jammed,
    /** What the peers have sent each other. */
    packets,
    until,
    /** Asks at a slot, and runs until the answer has come. */
    fetch(slot: number, node: string, item: string, request = {}) {
      until(slot);
      const { data, delayMs, failure } = network.fetch(node, `/tv/${item}`, {
        timeoutMs: 1e6,
        lifetimeMs: 1e6,
        retries: 0,
        ...request,
      });
      const source = data?.fromCache ? (data.hopCount ? `peer ${data.hopCount} away` : "cache") : "air";
      return data ? [source, Math.round(delayMs / 100) / 10] : failure;
    },
    held: (node = "A") =>
      network
        .router(node)
        .dump()
        .store.map((uri) => uri.slice(4))
        .sort()
        .join(""),
  };
}
