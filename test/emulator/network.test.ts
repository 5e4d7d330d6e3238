import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ccd, graph, lcd, line, makeData, Network, none, tree } from "../../src/index.js";
import { hasSamples, SAMPLES } from "../support/cli.js";

/** Two routers, whose hosts run on their machines: only the link between them takes time. */
const pair = (link = {}, options = {}) =>
  new Network({ topology: graph({ links: ["A-B"], producers: ["A"], ...link }), strategy: none, ...options });

function burst(network: Network, count: number, options = {}) {
  const outcomes: any[] = [];
  for (let i = 0; i < count; i++) network.request("B", `/${i}`, (outcome) => outcomes.push(outcome), options);
  network.settle();
  return outcomes;
}

test("a fetch on the paper's tree takes 44 ms over 7 hops, then 4 ms over 1", () => {
  const network = new Network({ topology: tree({ levels: 6, linkDelay: "2ms", originDelay: "10ms" }) });
  expect(network.fetch("r32", "/x")).toMatchObject({ delayMs: 44, data: { hopCount: 7, fromCache: false } });
  expect(network.fetch("r32", "/x")).toMatchObject({ delayMs: 4, data: { hopCount: 1, fromCache: true } });
  expect(network.traffic.packets).toMatchObject({ interest: 8, data: 8 });
});

test("a packet takes its size over the bandwidth to send, and waits for those before it", () => {
  const network = pair({ bandwidth: "8Mbps" }, { origins: [{ prefix: "/", payloadBytes: 1000 }] });
  const delays = burst(network, 3).map(({ delayMs }) => Number(delayMs.toFixed(6)));
  // An Interest is 11 bytes and a Data packet 1,012, at one byte a microsecond.
  expect(delays).toEqual([5.023, 6.035, 7.047]);
  expect(network.traffic.bytes).toMatchObject({ interest: 33, data: 3036 });
});

test("a full queue drops the tail, and retransmission recovers it", () => {
  const network = pair({ bandwidth: "8Mbps", queue: 2 });
  const outcomes = burst(network, 5);
  expect(outcomes.map(({ retransmissions }) => retransmissions)).toEqual([0, 0, 0, 1, 1]);
  expect(network.traffic.lost["queue-full"]).toBe(2);
});

test("loss applies to each direction", () => {
  const answered = burst(pair({ loss: 0.2 }), 4000, { retries: 0 }).filter(({ data }) => data).length;
  expect(Math.abs(answered - 4000 * 0.8 ** 2)).toBeLessThan(120);
});

test("jitter reorders packets, and duplicates answer no request twice", () => {
  const network = pair({ jitter: "5ms", duplicate: 0.5 });
  const order = burst(network, 50).map(({ name }) => Number(name.uri.slice(1)));
  expect(order).not.toEqual(order.toSorted((a, b) => a - b));
  expect(new Set(order).size).toBe(order.length);
  expect(
    network.router("A").counters.drops.duplicate ?? network.router("B").counters.drops.unsolicited,
  ).toBeGreaterThan(5);
});

test("a link that goes down loses what it carries, even if it comes back in time", () => {
  const network = pair();
  const lost: string[] = [];
  network.on("lost", ({ from, to, reason, timeMs }) => lost.push(`${timeMs} ${from}>${to} ${reason}`));
  network.request("B", "/x");
  network.advance(1);
  network.failLink("A", "B", { silent: true });
  network.restoreLink("B", "A");
  network.settle();
  expect([lost, network.nowMs]).toEqual([["2 B>A link-down"], 1004]);
});

test("the way round a failed link is taken at once with notice, at the retransmission without, and for good after rerouting", () => {
  const ring = () =>
    new Network({ topology: graph({ links: ["A-B-C-D-E-A"], producers: ["A"] }), strategy: none });
  const told = ring();
  told.failLink("A", "B");
  expect(told.fetch("B", "/x")).toMatchObject({ delayMs: 16, retransmissions: 0 });
  const silent = ring();
  silent.failLink("A", "B", { silent: true });
  expect(silent.fetch("B", "/x")).toMatchObject({ delayMs: 1016, retransmissions: 1 });
  silent.reroute();
  expect(silent.fetch("B", "/y")).toMatchObject({ delayMs: 16, retransmissions: 0 });
});

test("several prefixes have their own origins and strategies, and replicas serve their nearest routers", () => {
  const network = new Network({
    topology: graph({ links: ["A-B-C-D-E"] }),
    strategy: lcd,
    strategies: { "/right": none },
    origins: [
      { prefix: "/left", nodes: ["A"] },
      { prefix: "/right", nodes: ["E"] },
      { prefix: "/both", nodes: ["A", "E"] },
    ],
  });
  const hops = (node, name) => network.fetch(node, name).data?.hopCount;
  expect([hops("B", "/left/1"), hops("B", "/right/1"), hops("B", "/both/1"), hops("D", "/both/2")]).toEqual([
    1, 3, 1, 1,
  ]);
  expect(network.routers.map((router) => router.dump().store)).toEqual([
    ["/left/1", "/both/1"],
    [],
    [],
    [],
    ["/both/2"],
  ]);
  expect(network.fetch("B", "/other", { retries: 0 }).failure).toBe("no-route");
});

test("real bytes cross the links, and links carry copies unless the wire is objects", () => {
  for (const wire of ["bytes", "objects"] as const) {
    const content = new TextEncoder().encode("hello");
    const network = pair(
      {},
      { wire, origins: [{ prefix: "/", produce: ({ name }) => makeData(name, { content }) }] },
    );
    const received = network.fetch("B", "/x").data!.content;
    expect([Buffer.from(received).toString(), received === content]).toEqual(["hello", wire === "objects"]);
  }
});

test("events are typed and timed, and a listener can leave", () => {
  const network = new Network({ topology: line({ routers: 1 }), strategy: ccd });
  const seen: string[] = [];
  const stop = network.on("*", ({ timeMs, type }) => seen.push(`${timeMs} ${type}`));
  network.fetch("r1", "/x");
  stop();
  network.fetch("r1", "/y");
  expect(seen.join(", ")).toBe(
    "0 request, 0 transmit, 2 deliver, 2 receive, 2 miss, 2 send, 2 transmit, 4 deliver, 4 transmit, " +
      "6 deliver, 6 receive, 6 satisfy, 6 store, 6 send, 6 transmit, 8 deliver, 8 outcome",
  );
});

test("wrong names are refused with the nearest right one", () => {
  expect(() => pair().router("a")).toThrow('unknown node "a"; did you mean "A"?');
  expect(() => pair().failLink("A", "A")).toThrow('there is no link between "A" and "A"');
  expect(() => pair({}, { cache: { size: -1 } })).toThrow("cache.size: must be a whole number of at least 0");
  expect(() => pair({}, { strategy: "ccd" })).toThrow("must be one made by defineStrategy");
});

test.runIf(hasSamples).each([
  [300, 31_895],
  [1200, 39_314],
  [3000, 44_559],
])("a cold LRU store of %d gets %d hits on a real web trace", (size, hits) => {
  const network = new Network({ topology: tree({ levels: 1 }), cache: { size }, wire: "objects" });
  for (const id of readFileSync(join(SAMPLES, "traces/web07.txt"), "utf8").trim().split("\n"))
    network.fetch("r1", `/${id}`);
  expect(network.router("r1").counters.hits).toBe(hits);
});

test("misspelt keys and impossible values are refused, and leave nothing behind", () => {
  expect(() => pair({}, { cache: { sise: 50 } })).toThrow(
    'cache.sise: unknown key "sise"; did you mean "size"?',
  );
  expect(() => pair({}, { wire: "byte" })).toThrow('did you mean "bytes"?');
  expect(() => pair({}, { strategies: { "/": lcd } })).toThrow('the strategy of "/" is given twice');
  const network = pair();
  expect(() => network.impair({ jitter: "5ms" } as any)).toThrow('did you mean "jitterMs"?');
  for (const options of [{ retries: -1 }, { timeoutMs: "2s" }, { lifetimeMs: -1 }]) {
    expect(() => network.fetch("B", "/x", options as any)).toThrow(/must be a/);
  }
  expect(network.fetch("B", "/x").delayMs).toBe(4);
});
