import { execFileSync } from "node:child_process";
import { createHash, generateKeyPairSync, randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { describe, expect, test } from "vitest";
import { DiskSource } from "../../src/daemon/files/disk-source.js";
import { PublishedPath } from "../../src/daemon/files/published-path.js";
import { download, fetchBytes, fetchTo, serve, startDaemon, statusOf } from "../../src/daemon/index.js";
import { Name } from "../../src/index.js";
import { BIN, scratch } from "../support/cli.js";
import {
  rawSocket,
  runCrumbnet,
  spawnServer,
  startCrumbnet,
  startProcess,
  until,
} from "../support/daemons.js";
import { closing } from "./closing.js";

const publish = (prefix, path, options = {}) =>
  closing(serve(prefix, path, { listen: "127.0.0.1:0", ...options }));
const cacheBefore = (server) =>
  closing(startDaemon({ listen: "127.0.0.1:0", routes: [{ prefix: "/", via: server.address }] }));

describe("a published folder", () => {
  function site(hidden = false) {
    const folder = scratch({
      "secret.txt": "secret",
      "site-private/a.txt": "secret",
      "site/a.txt": "a",
      "site/empty": "",
      "site/sub/b c%=.txt": "b",
      "site/cafe\u0301": "c",
      "site/v=1": "v",
      "site/.env": "hidden",
      "site/.git/config": "hidden",
    });
    const links = {
      inside: "a.txt",
      out: "../secret.txt",
      up: "..",
      beside: "../site-private",
      env: ".env",
      loop: "loop",
    };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(folder, "site", name));
    execFileSync("mkfifo", [join(folder, "site/pipe")]);
    const path = new PublishedPath(Name.from("/s"), join(folder, "site"), hidden);
    return { folder, read: (name) => path.withFile(name, (file) => file.readFile("utf8")) };
  }

  test("gives its files, by any name that they can have", async () => {
    const { address: via } = await publish("/s", join(site().folder, "site"));
    const expected = {
      "a.txt": "a",
      empty: "",
      "sub/b c%25=.txt": "b",
      "caf\u00e9": "c",
      "v%3D1": "v",
      inside: "a",
    };
    for (const [name, content] of Object.entries(expected))
      expect(String(await fetchBytes(`/s/${name}`, { via }))).toBe(content);
    await expect(fetchBytes("/s/out", { via })).rejects.toThrow("its server does not have it");
  });

  test("gives nothing outside it, hidden or irregular", async () => {
    const { read, folder } = site();
    const outside = [
      ...[
        "...../secret.txt",
        "%2E%2E/secret.txt",
        "..%2Fsecret.txt",
        "sub/...../...../secret.txt",
        "..../a.txt",
        ".../a.txt",
      ],
      ...[
        encodeURIComponent(join(folder, "secret.txt")),
        "a.txt%00",
        "out",
        "up/secret.txt",
        "beside/a.txt",
        "9=a.txt",
      ],
      ...[".env", ".git/config", "env", "loop", "pipe", "sub", "", "a.txt/x", "x".repeat(300)],
    ];
    for (const name of outside) expect(await read(`/s/${name}`), name).toBeUndefined();
    expect([await read("/t/a.txt"), await read("/s/a.txt")]).toEqual([undefined, "a"]);
  });

  test("gives hidden files if asked to, and still nothing outside", async () => {
    const { read } = site(true);
    const names = [".env", "out", "...../secret.txt", "beside/a.txt"];
    expect(await Promise.all(names.map((name) => read(`/s/${name}`)))).toEqual([
      "hidden",
      undefined,
      undefined,
      undefined,
    ]);
  });
});

describe("a file that changes", () => {
  const [before, after] = [randomBytes(4_000_000), randomBytes(4_000_000)];
  const changes = {
    "in place": (file) => fs.writeFileSync(file, after, { flag: "r+" }),
    "by renaming": (file) => {
      fs.writeFileSync(`${file}.new`, after);
      fs.renameSync(`${file}.new`, file);
    },
  };

  test.each(Object.keys(changes))(
    "%s fails the fetch under way, and the next gets the new version",
    { tags: "full" },
    async (how) => {
      const folder = scratch({ file: before });
      const { address: via } = await cacheBefore(
        await publish("/f", join(folder, "file"), { segmentBytes: 8000 }),
      );
      const onProgress = (bytes) => bytes === 80_000 && changes[how](join(folder, "file"));
      await expect(download("/f", join(folder, "out"), { via, onProgress, maxWindow: 8 })).rejects.toThrow(
        "/f changed while it was being fetched",
      );
      expect(fs.readdirSync(folder)).toEqual(["file"]);
      expect((await fetchBytes("/f", { via })).equals(after)).toBe(true);
    },
  );

  test("never gives new bytes under its old version", async () => {
    const file = join(scratch({ file: before }), "file");
    const source = new DiskSource(
      new PublishedPath(Name.from("/f"), file, false),
      1000,
      new AbortController().signal,
    );
    const { version } = await source.latest("/f");
    fs.writeFileSync(file, Buffer.from(before).fill(0, 3_000_000, 3_000_100));
    expect(await source.segment("/f", version, 3000)).toBeUndefined();
    fs.writeFileSync(file, before);
    expect(await source.segment("/f", version, 3000)).toEqual(before.subarray(3_000_000, 3_001_000));
    expect(await source.segment("/f", version, 4000)).toBeUndefined();
  });
});

describe("fetching", () => {
  const content = randomBytes(5000);
  const sha256 = createHash("sha256").update(content).digest("hex");
  const file = () => join(scratch({ file: content }), "file");

  test("a second time comes from the cache, which can stand in for the server if asked to", async () => {
    const server = await publish("/f", file());
    const { address: via } = await cacheBefore(server);
    const out = join(scratch(), "out");
    await download("/f", out, { via });
    expect(await download("/f", out, { via })).toMatchObject({
      sha256,
      sizeBytes: 5000,
      segmentsFromCache: 5,
    });
    await server.close();
    expect(await fetchBytes("/f", { via, cached: true })).toEqual(content);
  });

  test("checks a signature and a digest that it is given", async () => {
    const [right, wrong] = [generateKeyPairSync("ed25519"), generateKeyPairSync("ed25519")];
    const { address: via } = await publish("/f", file(), { privateKey: right.privateKey });
    const unsigned = await publish("/f", file());
    expect(await fetchBytes("/f", { via, publicKey: right.publicKey, sha256: sha256.toUpperCase() })).toEqual(
      content,
    );
    await expect(fetchBytes("/f", { via, publicKey: wrong.publicKey })).rejects.toThrow(
      "does not match the key",
    );
    await expect(fetchBytes("/f", { via: unsigned.address, publicKey: right.publicKey })).rejects.toThrow(
      "is not signed",
    );
    await expect(fetchBytes("/f", { via, sha256: "0".repeat(64) })).rejects.toThrow(
      `has the SHA-256 ${sha256}, not 000`,
    );
    await expect(fetchBytes("/f", { via, publicKey: "text" })).rejects.toThrow(
      "is not an Ed25519 public key",
    );
  });

  test("can be aborted before it starts and on the way", async () => {
    const folder = scratch();
    const { address: via } = await publish("/f", file());
    const controller = new AbortController();
    const options = { via, signal: controller.signal, onProgress: () => controller.abort() };
    for (const _ of ["on the way", "before"])
      await expect(download("/f", join(folder, "out"), options)).rejects.toMatchObject({
        name: "AbortError",
      });
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  test("asks no faster than its reader reads", { tags: "full" }, async () => {
    const daemon = await cacheBefore(
      await publish("/f", join(scratch({ big: Buffer.alloc(6e6) }), "big"), { segmentBytes: 8000 }),
    );
    const sink = new Writable({ write: (_piece, _encoding, done) => done() });
    sink.cork();
    const fetching = fetchTo("/f", sink, { via: daemon.address });
    await until(() => statusOf(daemon).sizes.storeBytes > 1 << 20 && statusOf(daemon).sizes.pit === 0);
    expect(statusOf(daemon).sizes.storeBytes).toBeLessThan(5e6);
    sink.uncork();
    expect((await fetching).sizeBytes).toBe(6e6);
  });

  test("replaces a file through its link and keeps its mode, and writes into a pipe", async () => {
    const folder = scratch({ real: "old" });
    const [real, link, pipe] = ["real", "link", "pipe"].map((name) => join(folder, name));
    fs.chmodSync(real, 0o640);
    fs.symlinkSync("real", link);
    execFileSync("mkfifo", [pipe]);
    const { address: via } = await publish("/f", file());
    await download("/f", link, { via });
    expect([fs.readFileSync(real), fs.statSync(real).mode & 0o777, fs.readlinkSync(link)]).toEqual([
      content,
      0o640,
      "real",
    ]);
    const [piped] = await Promise.all([fs.promises.readFile(pipe), download("/f", pipe, { via })]);
    expect([piped, fs.statSync(pipe).isFIFO()]).toEqual([content, true]);
    await expect(download("/f", folder, { via })).rejects.toThrow("is a folder");
    await expect(download("/f", join(folder, "no/such"), { via })).rejects.toThrow("no such folder");
  });
});

describe("the commands", () => {
  test("serve, get and ping work together, with keys from files", async () => {
    const { publicKey, privateKey } = generateKeyPairSync("ed25519");
    const folder = scratch({
      "a.txt": "hello\n",
      "key.pem": privateKey.export({ type: "pkcs8", format: "pem" }),
      "key.pub": `\ufeff${publicKey.export({ type: "spki", format: "pem" })}`.replaceAll("\n", " \r\n"),
    });
    const server = await spawnServer("/a", join(folder, "a.txt"), ["--key", join(folder, "key.pem")]);
    const got = await runCrumbnet(["get", "/a", "--via", server.address, "--key", join(folder, "key.pub")]);
    expect(got).toMatchObject({
      status: 0,
      stdout: "hello\n",
      stderr: expect.stringContaining("signature good"),
    });

    const { address: via } = await cacheBefore(server);
    const flags = ["--via", via, "-c", "2", "--interval", "0", "--timeout", "1min"];
    const { stdout } = await runCrumbnet(["ping", "/a", ...flags, "--json"]);
    expect(JSON.parse(stdout)).toMatchObject({ sent: 2, answered: 2, replies: [{ hops: 2 }, { hops: 2 }] });
    expect(await runCrumbnet(["ping", "/b", ...flags])).toMatchObject({
      status: 1,
      stdout: "1: refused (no-route)\n2: refused (no-route)\n2 sent, 0 answered\n",
    });
    expect((await server.stop("SIGINT")).status).toBe(0);
  });

  test("a failed get exits 1, says why, and leaves the target as it was", { tags: "full" }, async () => {
    const folder = scratch({ out: "old" });
    const { address } = await rawSocket();
    expect(
      await runCrumbnet(["get", "/a", "--via", address, "-o", "out", "--timeout", "300ms"], { cwd: folder }),
    ).toMatchObject({
      status: 1,
      stderr: "crumbnet: cannot fetch /a: nothing answered\n",
    });
    expect([fs.readdirSync(folder), fs.readFileSync(join(folder, "out"), "utf8")]).toEqual([["out"], "old"]);
  });

  test("a reader that leaves early leaves no temporary file", { tags: "full" }, async () => {
    const { address } = await publish("/f", join(scratch({ f: Buffer.alloc(2e6) }), "f"), {
      segmentBytes: 8000,
    });
    const env = { ...process.env, TMPDIR: scratch() };
    const script = ['"$0" "$1" get /f --via "$2" | head -c 1', process.execPath, BIN, address];
    const { stdout } = await startProcess(["-c", ...script], { command: "sh", env }).exit;
    expect([stdout, fs.readdirSync(env.TMPDIR)]).toEqual(["\0", []]);
  });

  test("an interrupted get leaves nothing", { tags: "full" }, async () => {
    const [folder, silent] = [scratch(), await rawSocket()];
    const get = startCrumbnet(["get", "/a", "--via", silent.address, "-o", "out", "--timeout", "1h"], {
      cwd: folder,
    });
    await until(() => silent.received.length > 0);
    expect([(await get.stop("SIGINT")).status, fs.readdirSync(folder)]).toEqual([130, []]);
  });

  test.each([
    [["serve", "/a", "missing", "--listen", "0"], "missing: no such file"],
    [
      ["serve", "/a", ".", "--listen", "0", "--segment-size", "1MB"],
      "--segment-size: must be at most 8192, not 1000000",
    ],
  ])("%j is bad input", { tags: "full" }, async (args, message) => {
    expect(await runCrumbnet(args, { cwd: scratch() })).toMatchObject({
      status: 2,
      stderr: `crumbnet: ${message}\n`,
    });
  });
});
