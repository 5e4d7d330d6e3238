import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/cli.js";
import { spawnDaemon, spawnServer, startProcess } from "../support/daemons.js";

test("a Python client that protoc made from proto/ alone fetches a file through a daemon", async () => {
  const content = randomBytes(50_000).toString("hex");
  const folder = scratch({ "site/a.txt": content });
  execFileSync("protoc", ["--proto_path=proto", `--python_out=${folder}`, "proto/crumbnet.proto"], {
    cwd: ROOT,
  });
  // Segments this long arrive in fragments.
  const server = await spawnServer("/docs", join(folder, "site"), ["--segment-size", "5000"]);
  const daemon = await spawnDaemon({ strategy: "ccd" }, ["--origin", `/docs=${server.address}`]);
  // Debian's python3-protobuf is installed for Debian's own Python, which need not be the first on the path.
  const options = { command: "/usr/bin/python3", env: { ...process.env, PYTHONPATH: folder } };
  const fetch = (name) =>
    startProcess([join(ROOT, "examples/udp/fetch.py"), ...daemon.address.split(":"), name], options).exit;

  expect(await fetch("/docs/a.txt")).toMatchObject({ status: 0, stdout: content });
  expect(await fetch("/docs/a.txt")).toMatchObject({ status: 0, stdout: content });
  expect((await daemon.status()).counters.hits).toBeGreaterThanOrEqual(20);
  expect(await fetch("/docs/b.txt")).toMatchObject({
    status: 1,
    stderr: "/docs/b.txt/32=manifest: NO_ROUTE\n",
  });
});
