import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { daemonKeys, faceKeys } from "../../src/daemon/config.js";
import { CHANGES, QUERIES } from "../../src/daemon/control/commands.js";
import { startDaemon, statusOf } from "../../src/daemon/index.js";
import { ndnKeys } from "../../src/daemon/ndn/config.js";
import { encodePacket, makeData, makeInterest } from "../../src/index.js";
import { Document } from "../../src/input/document.js";
import { ROOT } from "../support/cli.js";
import { spawnDaemon, startProcess, until } from "../support/daemons.js";

const page = (name) => readFileSync(join(ROOT, "docs", name), "utf8");

test("the bytes in the wire format's examples are the codec's", () => {
  const written = page("wire-format.md").match(/^[0-9a-f ]+(?=Packet)/gm);
  const packets = [
    makeInterest("/a", { nonce: 1 }),
    makeData("/a", { content: Buffer.from("hi"), hopCount: 1 }),
  ];
  expect(written.map((hex) => hex.replaceAll(" ", ""))).toEqual(
    packets.map((p) => Buffer.from(encodePacket(p)).toString("hex")),
  );
});

test("every key and control command is in the manual", () => {
  const names = [daemonKeys, faceKeys, QUERIES, CHANGES].flatMap(Object.keys);
  expect(names.filter((name) => !page("udp.md").includes(`\`${name}\``))).toEqual([]);
  expect(Object.keys(ndnKeys).filter((name) => !page("ndn.md").includes(`| \`${name}\``))).toEqual([]);
});

test("the example config starts a daemon", async () => {
  const daemon = await startDaemon(
    Document.read(join(ROOT, "examples/udp/daemon.yaml"))
      .with("listen", "127.0.0.1:0", "test")
      .with("keepAlive", false, "test"),
  );
  await daemon.close();
  expect(statusOf(daemon).fib).toEqual([{ prefix: "/docs", nextHops: [{ face: "files", cost: 0 }] }]);
});

test("the manual's NDN programs run, and the store outlives the producer", { tags: "full" }, async () => {
  const [producer, consumer] = page("ndn.md").match(/(?<=```js\n).*?(?=```)/gs);
  const { ready, status } = await spawnDaemon({ ndn: { socket: "nfd.sock" } });
  const run = (code) =>
    startProcess(["--input-type=module", "-e", code, "name", ready.ndn.socket], { cwd: ROOT });
  const serving = run(producer);
  await until(async () => (await status()).fib.length === 1);
  const { stdout } = await run(consumer).exit;
  await serving.stop();
  expect([stdout, (await run(consumer).exit).stdout]).toEqual([expect.stringMatching(/^made at /), stdout]);
});

test("the library example runs to its end", { tags: "full" }, async () => {
  const { status, stdout } = await startProcess([join(ROOT, "examples/udp/cache.js")]).exit;
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/second fetch: \d+ bytes, 1 segments from the cache\n$/),
  ]);
});
