import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { DaemonControl } from "../../src/daemon/index.js";
import { defineStrategy, loadScenario, runScenario } from "../../src/index.js";
import { writeConfigs } from "../../src/testbed/configs.js";
import { runTestbed } from "../../src/testbed/run.js";
import { trailViolations } from "../../src/testing/index.js";
import { crumbnet, ROOT, scratch } from "../support/cli.js";
import { runCrumbnet, spawnDaemon, startCrumbnet, until } from "../support/daemons.js";

const TREE = join(ROOT, "examples/udp/tree.yaml");
const PAIR = { topology: { kind: "line", routers: 2 }, workload: { contents: 20, rate: 20 }, duration: "1s" };

function isRunning(pid) {
  try {
    // Where nothing reaps orphans, one that has ended stays behind as a zombie.
    return (
      process.kill(pid, 0) &&
      !(process.platform === "linux" && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8")))
    );
  } catch {
    return false;
  }
}

test.each(["lcd", "cls", "ccd"])(
  "on a tree of 7 routers under %s, it agrees with the emulator",
  { tags: "full" },
  async (strategy) => {
    const file = join(scratch(), "tables.json");
    // On a stalled machine a consumer would ask again, which the emulator's never does.
    const flags = [
      "--strategy",
      strategy,
      "--set",
      "workload.timeout=1min",
      "--set",
      "workload.lifetime=1min",
    ];
    const { status, stdout } = await runCrumbnet(["testbed", TREE, ...flags, "--json", "--tables", file]);
    expect(status).toBe(0);
    const [real] = JSON.parse(stdout).runs;
    const [emulated] = runScenario(await loadScenario(TREE, { strategies: [strategy] }));
    expect(Object.keys(real).sort()).toEqual(Object.keys(emulated).sort());
    expect([real.requests, real.satisfied]).toEqual([emulated.requests, emulated.requests]);
    expect(Math.abs(real.hitRatio - emulated.hitRatio)).toBeLessThan(0.02);
    expect(real.meanDelayMs).toBeGreaterThan(0.9 * emulated.meanDelayMs);
    expect(Math.abs(real.bytes.total / emulated.bytes.total - 1)).toBeLessThan(0.15);

    const [{ routers }] = JSON.parse(readFileSync(file, "utf8")).runs;
    const pids = new Set(routers.map(({ pid }) => pid));
    expect([pids.size, [...pids].filter(isRunning)]).toEqual([7, []]);
    for (const { pit, store } of routers)
      expect([pit, store.length > 0 && store.length <= 50]).toEqual([[], true]);
    if (strategy === "lcd") return;
    expect(routers.flatMap(({ breadcrumbs }) => breadcrumbs).length).toBeGreaterThan(70);
    expect(trailViolations(routers)).toEqual([]);
  },
);

test("ccd-gain finds its links' delays, and gives the emulator's hit ratio", { tags: "full" }, async () => {
  const set = { "workload.timeout": "1min", "workload.lifetime": "1min" };
  const scenario = await loadScenario(TREE, { strategies: ["ccd-gain"], set });
  const [real] = await runTestbed(scenario);
  const [emulated] = runScenario(scenario);
  expect(real.satisfied).toBe(emulated.requests);
  expect(Math.abs(real.hitRatio - emulated.hitRatio)).toBeLessThan(0.03);
});

test("faults reach the daemons", { tags: "full" }, async () => {
  const scenario = await loadScenario({
    topology: { kind: "graph", links: ["a-b", "b-c", "a-c"], producers: ["a"], consumers: ["c"] },
    workload: { contents: 1e6, alpha: 0, rate: 50, timeout: "100ms", retries: 1000 },
    cache: { size: 1000 },
    duration: "2s",
    faults: [
      { at: "100ms", kind: "link-down", link: ["a", "b"] },
      { at: "200ms", kind: "link-up", link: ["a", "b"] },
      { at: "300ms", kind: "link-down", link: ["a", "c"], silent: true },
      { at: "800ms", kind: "reroute" },
      { at: "900ms", kind: "impair", link: ["b", "c"], loss: 0.2 },
      { at: "1s", kind: "restart", router: "a" },
    ],
  });
  const tables = [];
  const [run] = await runTestbed(scenario, { onTables: (found) => tables.push(...found) });
  const [a, b, c] = ["a", "b", "c"].map((id) => tables.find((table) => table.id === id));
  expect(run.satisfied).toBe(run.requests);
  expect(run.drops).toMatchObject({ "link-down": expect.any(Number), loss: expect.any(Number) });
  expect(c.fib).toEqual([{ prefix: "/content", nextHops: [{ face: "b", cost: 2 }] }]);
  expect(b.faces.map(({ up }) => up)).toEqual([true, true]);
  expect(a.store.length).toBeLessThan(c.store.length);
});

describe("no process is left", () => {
  async function running() {
    const folder = scratch({ "s.json": JSON.stringify({ ...PAIR, duration: "1h" }) });
    const testbed = startCrumbnet(["testbed", "s.json"], {
      cwd: folder,
      env: { ...process.env, TMPDIR: folder },
    });
    const ask = (socket) => new DaemonControl(join(folder, socket)).summary().catch(() => undefined);
    const pids = await until(async () => {
      const found = await Promise.all(
        readdirSync(folder, { recursive: true })
          .filter((file) => file.endsWith(".sock"))
          .map(ask),
      );
      return (
        found.length === 2 && found.every((one) => one?.counters.satisfied) && found.map(({ pid }) => pid)
      );
    });
    return { testbed, pids, folder };
  }

  test("after Ctrl-C", { tags: "full" }, async () => {
    const { testbed, pids, folder } = await running();
    expect(await testbed.stop("SIGINT")).toMatchObject({ status: 130, stdout: "" });
    expect([pids.filter(isRunning), readdirSync(folder)]).toEqual([[], ["s.json"]]);
  });

  test("after the testbed itself is killed", { tags: "full" }, async () => {
    const { testbed, pids } = await running();
    await testbed.stop("SIGKILL");
    expect(await until(() => !pids.some(isRunning))).toBe(true);
  });

  test("after a daemon dies, which fails the run", { tags: "full" }, async () => {
    const { testbed, pids } = await running();
    process.kill(pids[0], "SIGKILL");
    expect(await testbed.exit).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("ended with SIGKILL"),
    });
    expect(pids.filter(isRunning)).toEqual([]);
  });
});

test("a plug-in runs in the daemons, and what it throws there fails the run", { tags: "full" }, async () => {
  const folder = scratch({
    "s.json": JSON.stringify({ ...PAIR, strategy: "brittle", plugins: ["mine.mjs"] }),
    "mine.mjs": `import { defineStrategy } from "${pathToFileURL(join(ROOT, "dist/index.js"))}";
      export default defineStrategy({ name: "brittle", onData() { console.log("noise"); throw new Error("oops"); } });`,
  });
  expect(await runCrumbnet(["testbed", join(folder, "s.json")])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(
      /the daemon of ".+" failed: Error: strategy brittle, in onData .*: oops\n.*mine\.mjs:2/,
    ),
  });
});

test("what daemons cannot run is refused before any starts", async () => {
  const refusal = async (keys) =>
    runTestbed(await loadScenario({ ...PAIR, ...keys })).catch(({ message }) => message);
  expect(await refusal({ strategy: defineStrategy({ name: "lce" }) })).toContain(
    'unless a file in "plugins" exports it',
  );
  expect(await refusal({ topology: { kind: "line", routers: 257 } })).toContain("takes at most 256");
});

describe("written configs", () => {
  const read = ({ config }) => parse(readFileSync(config, "utf8"));

  test("hold each router's faces, routes and surveyed options", async () => {
    const folder = scratch();
    const [root, child] = await writeConfigs(await loadScenario(TREE, { strategies: ["cls"] }), folder);
    expect(read(child)).toMatchObject({
      version: 1,
      listen: "127.0.0.1:6364",
      strategy: { name: "cls", threshold: 1.5 },
      cache: { size: 50, policy: { name: "lru" } },
      faces: [{ name: root.id, address: root.address, role: "router", link: { delay: "2ms" } }, {}, {}],
      routes: [{ prefix: "/content", via: root.id, cost: 1 }],
    });
    expect(read(root).faces.at(-1)).toMatchObject({
      role: "host",
      address: "127.0.0.1:16363",
      link: { delay: "10ms" },
    });
    const other = await loadScenario(TREE, { strategies: ["cl4m"] });
    await expect(writeConfigs(other, folder)).rejects.toThrow("exists with other contents");
    const ranks = (await writeConfigs(other, scratch()))
      .slice(0, 7)
      .map((node) => read(node).strategy.betweenness);
    expect(ranks[1]).toBeGreaterThan(ranks[6]);
  });

  test("take real hosts' addresses, leave the links' delays out, and start a daemon", async () => {
    const folder = scratch({ "hosts.yaml": '"../a": 127.0.0.2:7000\nb: 127.0.0.3:7000\n' });
    const hosts = join(folder, "hosts.yaml");
    const topology = { kind: "graph", links: ["../a-b"], producers: ["../a"], consumers: ["b"] };
    const scenario = await loadScenario({ ...PAIR, topology });
    const [, b] = await writeConfigs(scenario, join(folder, "out"), hosts);
    expect(readdirSync(join(folder, "out")).sort()).toEqual(["%2e.%2fa.yaml", "b.yaml"]);
    expect(read(b).faces).toEqual([{ name: "../a", address: "127.0.0.2:7000", role: "router" }]);
    const daemon = await spawnDaemon({ ...read(b), listen: "127.0.0.1:0", keepAlive: false });
    expect((await daemon.status()).fib).toEqual([
      { prefix: "/content", nextHops: [{ face: "../a", cost: 1 }] },
    ]);

    const faults = {
      "b: 127.0.0.3:1": 'hosts.yaml: has no address for the router "../a"',
      "b: 127.0.0.3:1\nc: 127.0.0.3:2": 'hosts.yaml:2: c: unknown router "c"',
      "b: 127.0.0.3:1\n../a: 127.0.0.3:1": 'hosts.yaml:2: ../a: 127.0.0.3:1 is already the address of "b"',
    };
    for (const [text, message] of Object.entries(faults)) {
      writeFileSync(hosts, text);
      await expect(writeConfigs(scenario, join(folder, "out"), hosts)).rejects.toThrow(message);
    }
  });
});

test("tables cannot be had without a run", { tags: "full" }, () => {
  const folder = scratch();
  const { status, stderr } = crumbnet(
    ["testbed", TREE, "--write-configs", "out", "--tables", "t.json"],
    folder,
  );
  expect([status, readdirSync(folder)]).toEqual([2, []]);
  expect(stderr).toContain("--tables: needs a run");
});
