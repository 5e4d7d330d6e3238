import { createHash, generateKeyPairSync, randomBytes } from "node:crypto";
import { describe, expect, test } from "vitest";
import { CongestionControl } from "../../src/app/congestion.js";
import { FileFetch } from "../../src/app/file-fetch.js";
import { encodeManifest, readManifest, versionOf } from "../../src/app/manifest.js";
import { Publisher } from "../../src/app/publisher.js";
import { MAX_AHEAD_SEGMENTS } from "../../src/app/segment-fetcher.js";
import { line, Name, Network } from "../../src/index.js";

const NAME = Name.from("/file");

function infoOf(bytes, segmentBytes = 100) {
  const sha256 = createHash("sha256").update(bytes).digest("hex");
  return {
    name: NAME,
    version: versionOf(sha256, segmentBytes),
    sizeBytes: bytes.length,
    segmentBytes,
    sha256,
  };
}

/** A publisher and a fetcher at the ends of two routers, in virtual time. */
function stage(
  bytes,
  { link = {}, segmentBytes = 100, tamper = (content, _segment) => content, ...options } = {},
) {
  const topology = line({ routers: 2, linkDelay: "10ms", ...link });
  const network = new Network({ topology, origins: [], cache: { size: 0 } });
  const [first, last] = network.routers;
  const info = infoOf(bytes, segmentBytes);
  const asked = [];
  const source = {
    latest: () => info,
    segment(_name, _version, segment) {
      asked.push(segment);
      return tamper(bytes.subarray(segment * segmentBytes, (segment + 1) * segmentBytes), segment);
    },
  };
  const origin = network.addHost("files", { node: first.id }, (port) => new Publisher(port, NAME, source));
  first.addRoute("/", origin.face);
  last.addRoute("/", last.faces[0]);
  const seen = { pieces: [], accepts: true, result: undefined, error: undefined };
  const listener = {
    start: () => host.resume(),
    content: (piece) => seen.pieces.push(piece) && seen.accepts,
    end: (result) => Object.assign(seen, { result }),
    fail: ({ message }) => Object.assign(seen, { error: message }),
  };
  const { host } = network.addHost(
    "get",
    { node: last.id },
    (port) => new FileFetch(port, NAME, options, listener),
  );
  return { network, host, seen, asked };
}

function fetched(bytes, options) {
  const staged = stage(bytes, options);
  staged.network.advance("10min");
  return { ...staged.seen, bytes: Buffer.concat(staged.seen.pieces), asked: staged.asked };
}

test.each([0, 1, 99, 100, 101, 25_000])(
  "a file of %i bytes arrives with each segment asked for once",
  (size) => {
    const bytes = randomBytes(size);
    const got = fetched(bytes);
    expect(got.bytes.equals(bytes)).toBe(true);
    expect(got.result).toMatchObject({ ...infoOf(bytes), retransmissions: 0 });
    expect(got.asked).toEqual([...Array(Math.ceil(size / 100)).keys()]);
  },
);

test("the window doubles each round trip up to its limit", () => {
  // 20 ms for the manifest, then windows of 8, 16, 32, 32 and 32.
  expect(fetched(randomBytes(12_000), { maxWindow: 32 }).result.elapsedMs).toBe(120);
});

test("loss, reordering and duplicates change nothing but the time", () => {
  const bytes = randomBytes(100_000);
  const got = fetched(bytes, { link: { loss: 0.1, jitter: "15ms", duplicate: 0.1 } });
  expect(got.bytes.equals(bytes)).toBe(true);
  expect(got.result.retransmissions).toBeGreaterThan(100);
});

test.each([
  ["10Mbps", 10e6, 4_000_000],
  ["100kbps", 100e3, 500_000],
])("it fills a link of %s, and loses little in its queue", (bandwidth, bps, size) => {
  const { result } = fetched(randomBytes(size), { link: { bandwidth, queue: 30 }, segmentBytes: 1200 });
  expect((size * 8000) / result.elapsedMs / bps).toBeGreaterThan(0.8);
  expect(result.retransmissions / (size / 1200)).toBeLessThan(0.2);
});

test("a round trip longer than every first timeout is learnt", () => {
  const { result } = fetched(randomBytes(50_000), { link: { linkDelay: "600ms" } });
  expect(result.retransmissions).toBeLessThan(30);
});

test("a reader that pauses stops the asking, and is not timed out", () => {
  const { network, host, seen, asked } = stage(randomBytes(50_000));
  seen.accepts = false;
  network.advance("1min");
  expect([seen.pieces.length, asked.length, seen.error]).toEqual([1, 8, undefined]);
  seen.accepts = true;
  host.resume();
  network.advance("1min");
  expect(seen.result.sizeBytes).toBe(50_000);
});

test("a missing segment bounds what is held, and is named in the end", () => {
  const got = fetched(randomBytes(500_000), {
    tamper: (content, segment) => (segment === 3 ? undefined : content),
  });
  expect(got.error).toBe(
    "cannot fetch segment 3 of /file: there is no route to it, or its server does not have it; the file may have changed",
  );
  expect(Math.max(...got.asked)).toBe(3 + MAX_AHEAD_SEGMENTS - 1);
});

test.each([
  [
    "a changed byte",
    (content) => content.map((byte) => byte ^ 1),
    "its SHA-256 is not the one in its manifest",
  ],
  ["a short segment", (content) => content.subarray(1), "a segment has the wrong size"],
])("%s fails the fetch", (_, spoil, cause) => {
  const got = fetched(randomBytes(1000), {
    tamper: (content, segment) => (segment === 5 ? spoil(content) : content),
  });
  expect([got.result, got.error]).toEqual([undefined, `/file is corrupt: ${cause}`]);
});

test("the losses of one window shrink it once, and a repeated Interest gives no round trip", () => {
  const control = new CongestionControl(100);
  for (let i = 0; i < 92; i++) control.onData(100);
  expect([control.window, control.timeoutMs]).toEqual([100, 130]);
  for (const sentAtMs of [1, 2, 3]) control.onLoss(sentAtMs, 200);
  control.onData(undefined);
  expect([control.window, control.timeoutMs]).toEqual([70, 260]);
});

describe("a manifest", () => {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const info = { ...infoOf(Buffer.from("abc")), sizeBytes: 2 ** 40 + 1 };
  const signed = encodeManifest(info, privateKey);

  test("keeps sizes and versions beyond 32 bits", () => {
    expect(readManifest(signed, NAME, publicKey)).toEqual(info);
  });

  test("is refused with any byte changed", () => {
    for (const at of signed.keys()) {
      const changed = Uint8Array.from(signed, (byte, i) => (i === at ? byte ^ 4 : byte));
      expect(() => readManifest(changed, NAME, publicKey)).toThrow(
        expect.objectContaining({ name: "RunError" }),
      );
    }
  });

  test("does not pass for another file's", () => {
    expect(() => readManifest(signed, Name.from("/other"), publicKey)).toThrow('is that of "/file"');
  });
});
