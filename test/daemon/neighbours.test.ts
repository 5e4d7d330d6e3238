import { writeFileSync } from "node:fs";
import { join } from "node:path";
import pino from "pino";
import { describe, expect, test } from "vitest";
import { connect, fetchBytes, serve, startDaemon, statusOf } from "../../src/daemon/index.js";
import {
  Consumer,
  decodePacket,
  encodePacket,
  makeData,
  makeInterest,
  Name,
  Producer,
} from "../../src/index.js";
import { scratch } from "../support/cli.js";
import { rawSocket, runCrumbnet, spawnDaemon, until } from "../support/daemons.js";
import { closing } from "./closing.js";

const KEY = "0123456789abcdef".repeat(4);
const TEXT = "crumb ".repeat(20_000);

async function daemon(config = {}) {
  const lines: string[] = [];
  const logger = pino({}, { write: (line) => void lines.push(line) });
  const own = await closing(
    startDaemon({ listen: "127.0.0.1:0", cache: { size: 0 }, ...config }, { logger }),
  );
  return Object.assign(own, {
    log: () => lines.join(""),
    face: (label: string) => statusOf(own).faces.find((face) => face.label === label),
    dropped: (reason: string) => statusOf(own).counters.drops[reason],
  });
}

function server(listen = "127.0.0.1:0") {
  return closing(serve("/docs", scratch({ "a.txt": TEXT }), { listen, segmentBytes: 4000 }));
}

const fetchText = async (via: string) => String(await fetchBytes("/docs/a.txt", { via }));

describe("over loopback", { tags: "full" }, () => {
  test.each(["lce", "ccd"])(
    "under %s a dead server is left for the second, and used again",
    async (strategy) => {
      const [first, second] = [await server(), await server()];
      const router = await daemon({
        strategy,
        keepAlive: "1s",
        faces: [{ name: "first", address: first.address, role: "host" }],
        routes: ["first", second.address].map((via, cost) => ({ prefix: "/docs", via, cost })),
      });
      await until(() => router.face("first").neighbour === "alive");
      await first.close();
      await until(() => router.face("first").neighbour === "silent");
      expect(await fetchText(router.address)).toBe(TEXT);
      expect(router.face("first")).toMatchObject({ up: false, sent: { interest: 0 } });
      await server(first.address);
      await until(() => router.face("first").up);
      expect(await fetchText(router.address)).toBe(TEXT);
      expect(router.face("first").received.data).toBeGreaterThanOrEqual(31);
      expect(router.log()).toMatch(/"face":"first".*is silent.*\n(.*\n)*.*"face":"first".*is back/);
    },
  );

  test("a producer that ignores keep-alives is left when it stops, and returns by a copied request", async () => {
    const [simple, second] = [await rawSocket(), await server()];
    const router = await daemon({
      keepAlive: "500ms",
      routes: [simple.address, second.address].map((via, cost) => ({ prefix: "/docs", via, cost })),
    });
    const client = await rawSocket();
    let count = 0;
    const askUntil = (state: string) =>
      until(() => {
        client.send(encodePacket(makeInterest(`/docs/${count++}`)), router.address);
        return router.face(simple.address).neighbour === state;
      });
    await askUntil("silent");
    expect(await fetchText(router.address)).toBe(TEXT);
    simple.socket.on("message", (datagram) => {
      const { name } = decodePacket(datagram);
      if (name.uri.startsWith("/docs")) simple.send(encodePacket(makeData(name)), router.address);
    });
    await askUntil("alive");
    expect(router.forwarder.nextHops("/docs")[0].face.label).toBe(simple.address);
  });

  test("a keyed link carries fragments, and refuses forgeries and replays, also after a restart", async () => {
    const keyFile = join(scratch({ key: `${KEY}\n` }), "key");
    const [tap, files] = [await rawSocket(), await server()];
    const face = { name: "tap", address: tap.address, keyFile, keepAlive: false };
    const config = { faces: [face], routes: [{ prefix: "/docs", via: files.address }] };
    const far = await daemon(config);
    const near = await daemon({ faces: [face], routes: [{ prefix: "/docs", via: "tap" }] });
    const recorded: Buffer[] = [];
    tap.socket.on("message", (datagram, { port }) => {
      const fromNear = near.address.endsWith(`:${port}`);
      if (fromNear) recorded.push(datagram);
      tap.send(datagram, fromNear ? far.address : near.address);
    });
    expect(await fetchText(near.address)).toBe(TEXT);
    expect(Math.max(...tap.received.map(({ length }) => length))).toBe(1400);

    const interest = recorded.findLast(({ length }) => length > 40);
    await far.close();
    const again = await daemon({ ...config, listen: far.address });
    for (const datagram of [interest, interest.subarray(40)]) tap.send(datagram, again.address);
    await until(() => again.dropped("replay") && again.dropped("bad-key"));
    expect(again.face("tap")).toMatchObject({ keyed: true, received: { interest: 0 } });
    expect(await fetchText(near.address)).toBe(TEXT);
    expect(again.log()).toContain("both ends need the same keyFile");
    expect(again.log() + JSON.stringify(statusOf(again))).not.toContain(KEY.slice(0, 16));
  });

  test("a program shares a key with a face that the command line adds", async () => {
    const folder = scratch({ key: KEY });
    const router = await spawnDaemon();
    const keyFile = join(folder, "key");
    const { host, address } = await closing(
      connect({ via: router.address, keyFile }, (p) => new Producer(p)),
    );
    host.serve(Name.root, ({ name }) => makeData(name));
    await router.waitFor(/a sender uses a key/);
    const socket = ["--daemon", router.control.path];
    await runCrumbnet(["face", "add", address, "--key-file", "key", ...socket], { cwd: folder });
    await router.control.send("add-route", { prefix: "/", via: address });
    const consumer = await closing(connect({ via: router.address }, (port) => new Consumer(port)));
    expect(await new Promise((done) => consumer.host.request("/a", done))).toHaveProperty("data.hopCount", 2);
    const { stdout } = await runCrumbnet(["status", ...socket]);
    expect(stdout).toContain("trusted, keyed");
    expect(stdout + router.output.stderr).not.toContain(KEY.slice(0, 16));
  });

  test("a plug-in's rejected promises do not end the process", async () => {
    const plugin = join(scratch({}), "late.mjs");
    const library = new URL("../../dist/index.js", import.meta.url);
    const hook = 'onMiss() { Promise.reject(new Error("floating")); }';
    writeFileSync(
      plugin,
      `import { defineStrategy } from "${library}"; export default defineStrategy({ name: "late", ${hook} });`,
    );
    const router = await spawnDaemon({ plugins: [plugin], strategy: "late" });
    (await rawSocket()).send(encodePacket(makeInterest("/a")), router.address);
    await router.waitFor(/floating/);
    expect((await router.status()).counters.drops).toEqual({ exception: 1 });
  });
});

test("a datagram that the system refuses is counted and logged", async () => {
  const [router, { address }] = [await daemon(), await rawSocket()];
  // No UDP datagram can be this long.
  const to = { address: "127.0.0.1", port: Number(address.split(":")[1]) };
  router.endpoints[0].transmit(Buffer.alloc(70_000), to);
  expect(await until(() => router.dropped("socket-error"))).toBe(1);
  expect(router.log()).toContain("EMSGSIZE");
});

test("a link property that is undefined keeps its default", async () => {
  const own = await daemon({ keepAlive: false });
  const { address } = await rawSocket();
  await own.addFace({ address, name: "far", link: { delayMs: undefined, loss: 0.5 } });
  expect((await own.peer("far")).shaper?.shape).toMatchObject({ delayMs: 0, loss: 0.5 });
});

test("an application's async receive and timer may throw", async () => {
  const router = await daemon();
  const fail = () => Promise.reject(new Error("late"));
  router.attach("app", () => ({ receive: fail }), ["/"]);
  router.clock.schedule(0, fail);
  (await rawSocket()).send(encodePacket(makeInterest("/a")), router.address);
  await until(() => router.dropped("exception") === 2);
  expect(router.log()).toContain("an application threw");
});

test.each([
  [
    { keyFile: KEY },
    /^faces.0.keyFile: must name a file with a key, as "openssl rand -hex 32" writes \(no such file\)$/,
  ],
  [{ text: "secret" }, /\(it has fewer than 32 characters\)$/],
  [{ text: `${KEY}\n${KEY}` }, /\(it is not one word of ASCII characters\)$/],
  [{ text: KEY, mtu: 199 }, /needs an mtu of at least 200/],
  [{ keepAlive: "5ms" }, /keepAlive: must be at least 100ms, or false/],
])("a face with %o is refused", async ({ text, ...keys }: Record<string, unknown>, message) => {
  const keyFile = text && join(scratch({ key: text }), "key");
  const { address } = await rawSocket();
  await expect(daemon({ faces: [{ address, keyFile, ...keys }] })).rejects.toThrow(message);
});
