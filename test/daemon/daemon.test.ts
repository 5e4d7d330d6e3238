import { describe, expect, test } from "vitest";
import { connect, ping, startDaemon, statusOf } from "../../src/daemon/index.js";
import {
  Consumer,
  ccd,
  decodePacket,
  defineStrategy,
  encodePacket,
  makeData,
  makeInterest,
  makeNack,
  Name,
  Producer,
} from "../../src/index.js";
import { fragment } from "../../src/packet/fragment.js";
import { trailExtension } from "../../src/strategy/trail/context.js";
import { hasIpv6, rawSocket, until } from "../support/daemons.js";
import { closing } from "./closing.js";

const daemon = (config = {}) => closing(startDaemon({ listen: "127.0.0.1:0", ...config }));
const host = (via, create) => closing(connect({ via }, create));

/** Answers every name with `size` bytes, from behind a face named "origin". */
async function origin(router, size = 10, via = router.address) {
  const { host: producer, address } = await host(via, (port) => new Producer(port));
  producer.serve(Name.root, ({ name }) => makeData(name, { content: Buffer.alloc(size, 7) }));
  await router.addFace({ name: "origin", address, role: "host" });
  await router.addRoute("/", "origin");
  return producer;
}

async function fetcher(via) {
  const { host: consumer } = await host(via, (port) => new Consumer(port));
  return (name, options) => new Promise((resolve) => consumer.request(name, resolve, options));
}

/** Datagrams between two sockets keep their order, so the answer to a ping shows that all before it was handled. */
async function say(socket, router, ...packets) {
  const barrier = makeInterest(`/32=ping/${socket.received.length}`);
  for (const packet of [...packets, barrier])
    socket.send(packet instanceof Uint8Array ? packet : encodePacket(packet), router.address);
  await until(() => socket.received.some((datagram) => decodePacket(datagram)?.name.equals(barrier.name)));
}

const heard = (socket) =>
  socket.received.map(decodePacket).filter(({ name }) => !name.uri.startsWith("/32=ping"));
const onDemand = (router) => statusOf(router).faces.flatMap((face) => (face.onDemand ? [face.address] : []));

describe("faces", () => {
  test("Data comes from the origin, and then from the store", async () => {
    const router = await daemon();
    const producer = await origin(router);
    const fetch = await fetcher(router.address);
    expect((await fetch("/a")).data).toMatchObject({ fromCache: false, hopCount: 2 });
    expect((await fetch("/a")).data).toMatchObject({ fromCache: true, hopCount: 1 });
    expect(producer.answered).toBe(1);
  });

  test.runIf(hasIpv6)("one daemon joins IPv4 and IPv6", async () => {
    const router = await daemon({ listen: ["127.0.0.1:0", "[::1]:0"] });
    await origin(router, 5000, router.addresses[1]);
    for (const [i, via] of router.addresses.entries())
      expect((await (await fetcher(via))(`/${i}`)).data.content).toHaveLength(5000);
    expect(statusOf(router).faces[0].address).toMatch(/^\[::1\]:/);
  });

  test.runIf(hasIpv6)("a neighbour that no socket can reach is refused", async () => {
    const { address } = await rawSocket("::1");
    await expect(daemon({ faces: [{ address }] })).rejects.toThrow("listen on an IPv6 address too");
  });

  test.each([
    [undefined, 6],
    [500, 17],
  ])("with the MTU %s, long Data leaves in %i datagrams", async (mtu, count) => {
    const router = await daemon({ mtu });
    await origin(router, 8000);
    const client = await rawSocket();
    client.send(encodePacket(makeInterest("/long")), router.address);
    await until(() => client.received.length === count);
    expect(Math.max(...client.received.map(({ length }) => length))).toBeLessThanOrEqual(mtu ?? 1400);
  });

  test("a packet above 8,800 bytes is neither taken nor sent", async () => {
    const router = await daemon();
    const long = makeData("/long", { content: Buffer.alloc(8800) });
    router.attach("app", (port) => new Producer(port), ["/"]).serve(Name.root, () => long);
    const client = await rawSocket();
    await say(client, router, long, makeInterest("/long"));
    expect([heard(client), statusOf(router).counters.drops]).toEqual([[], { oversize: 2 }]);
  });

  test("strangers' fragments cannot crowd out a neighbour's", async () => {
    const [neighbour, stranger] = [await rawSocket(), await rawSocket()];
    const router = await daemon({ faces: [{ address: neighbour.address }] });
    const pieces = (id) => fragment(encodePacket(makeInterest(`/${"n".repeat(200)}`)), 160, id);
    await say(neighbour, router, pieces(1)[0]);
    for (let batch = 0; batch < 3; batch++)
      await say(stranger, router, ...Array.from({ length: 100 }, (_, i) => pieces(100 * batch + i)[0]));
    const { sizes, counters } = statusOf(router);
    expect(sizes.partialPackets).toBeLessThanOrEqual(257);
    await say(neighbour, router, pieces(1)[1]);
    // On a machine that stalls for a second, the pieces run out instead.
    if (!statusOf(router).counters.drops["fragment-timeout"])
      expect([counters.drops["fragment-limit"], heard(neighbour)[0].type]).toEqual([44, "nack"]);
  });

  test("an on-demand face closes when it has been idle", async () => {
    const router = await daemon({ onDemand: { idle: "100ms" } });
    const client = await rawSocket();
    await say(client, router, makeInterest("/a"));
    expect(heard(client)).toMatchObject([{ type: "nack", reason: "no-route" }]);
    await until(() => onDemand(router).length === 0);
    expect(router.forwarder.faces).toEqual([]);
  });

  test("at the cap a newcomer is refused, until the quietest face makes way", async () => {
    const router = await daemon({ onDemand: { max: 2 } });
    const clients = [await rawSocket(), await rawSocket(), await rawSocket()];
    for (const [nonce, client] of clients.entries())
      client.send(encodePacket(makeInterest("/a", { nonce })), router.address);
    let nonce = 10;
    await until(async () => {
      await say(clients[2], router, makeInterest("/a", { nonce: nonce++ }));
      expect(onDemand(router)).toHaveLength(2);
      return heard(clients[2]).length > 0;
    });
    expect(onDemand(router)).toEqual([clients[1].address, clients[2].address]);
    expect(statusOf(router).counters.drops["face-limit"]).toBeGreaterThan(0);
  });

  test("a retransmission goes round a neighbour that has gone silent", async () => {
    const silent = await rawSocket();
    const router = await daemon({ routes: [{ prefix: "/", via: silent.address }] });
    await origin(router);
    const outcome = await (await fetcher(router.address))("/a", { timeoutMs: 100, retries: 1000 });
    expect([outcome.data.content.length, outcome.retransmissions > 0, heard(silent)[0].type]).toEqual([
      10,
      true,
      "interest",
    ]);
  });

  test("a strategy that throws costs one packet", async () => {
    const strategy = defineStrategy({
      name: "brittle",
      onMiss(router, pending) {
        if (pending.name.uri === "/bad") throw new Error("oops");
        router.forward(pending);
      },
    });
    const router = await daemon({ strategy });
    await origin(router);
    await say(await rawSocket(), router, makeInterest("/bad"));
    expect((await (await fetcher(router.address))("/good")).data).toBeDefined();
    expect(statusOf(router).counters.drops).toEqual({ exception: 1 });
  });

  test("a daemon answers its own pings, and keeps nothing of them", async () => {
    const router = await daemon();
    const replies = await ping("/", { via: router.address, count: 2, intervalMs: 0, timeoutMs: 60_000 });
    expect(replies).toMatchObject([1, 2].map((sequence) => ({ sequence, hops: 1, failure: null })));
    expect(statusOf(router)).toMatchObject({ faces: [], store: [] });
  });

  test("a signal closes it and frees its port", async () => {
    const controller = new AbortController();
    const { address } = await startDaemon({ listen: "127.0.0.1:0" }, { signal: controller.signal });
    controller.abort();
    expect((await daemon({ listen: address })).address).toBe(address);
  });
});

describe("under ccd", () => {
  const report = trailExtension.pack({ hsrc: 2 });
  const moves = {
    "a notice": makeInterest("/held", { returnedflag: true, v: 1, attachment: report }),
    "an Interest with v": makeInterest("/held", { nonce: 9, v: 3, attachment: report }),
    "pushed Data": makeData("/new", {
      pushed: true,
      attachment: trailExtension.pack({ rising: true, hsrc: 2 }),
    }),
  };
  const tables = (router) => {
    const { store, breadcrumbs, fib } = statusOf(router);
    return { store, breadcrumbs, fib };
  };

  async function holding() {
    const router = await daemon({ strategy: ccd });
    await origin(router);
    await (await fetcher(router.address))("/held");
    expect(tables(router).store).toEqual(["/held"]);
    return { router, before: tables(router), socket: await rawSocket() };
  }

  test.each(Object.keys(moves))(
    "%s changes the tables if a neighbour sends it, and not if a stranger does",
    async (move) => {
      const { router, before, socket } = await holding();
      await say(socket, router, moves[move], makeInterest("/held", { nonce: 1 }), moves[move]);
      expect(tables(router)).toEqual(before);
      await router.addFace({ address: socket.address });
      expect(onDemand(router)).not.toContain(socket.address);
      await say(socket, router, moves[move]);
      expect(tables(router)).not.toEqual(before);
    },
  );

  test("nor if the neighbour is configured as untrusted", async () => {
    const { router, before, socket } = await holding();
    await router.addFace({ address: socket.address, trusted: false });
    await say(socket, router, ...Object.values(moves));
    expect([tables(router), statusOf(router).counters.drops]).toEqual([before, { untrusted: 2 }]);
  });
});

describe("a stranger", () => {
  async function waiting() {
    const [upstream, client] = [await rawSocket(), await rawSocket()];
    const router = await daemon({
      routes: [{ prefix: "/", via: upstream.address }],
      onDemand: { lifetime: "50s" },
    });
    const interest = makeInterest("/a", { nonce: 1, lifetimeMs: 2 ** 32 - 1 });
    await say(client, router, interest);
    return { router, upstream, client, interest };
  }

  test("cannot answer or refuse what others wait for, with a face or without", async () => {
    const { router, client, interest } = await waiting();
    for (const sender of [await rawSocket(), client])
      await say(sender, router, makeData("/a"), makeNack(interest, "no-route"));
    expect(statusOf(router)).toMatchObject({ store: [], pit: [{ name: "/a" }] });
    expect(statusOf(router).counters.drops).toEqual({ untrusted: 3, "stale-nack": 1 });
    expect([heard(client), onDemand(router)]).toEqual([[], [client.address]]);
  });

  test("cannot hold a PIT entry for long", async () => {
    const { upstream } = await waiting();
    expect((await until(() => heard(upstream)[0])).lifetimeMs).toBe(50_000);
  });

  test("cannot reach /localhost", async () => {
    const { router, client } = await waiting();
    await say(client, router, makeInterest("/localhost/a"));
    expect(statusOf(router).counters.drops).toEqual({ scope: 1 });
  });
});
