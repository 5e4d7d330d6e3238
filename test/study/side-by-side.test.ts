import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadScenario } from "../../src/scenario/load.js";
import { threadsFor } from "../../src/study/side-by-side/run.js";
import { crumbnet, scratch } from "../support/cli.js";

/** The main thread's first run waits until a helper has begun one, so that no test depends on a race. */
const plugin = (inHelper = "") => `
import { existsSync, writeFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import { defineStrategy } from "crumbnet";
const waitsForHelper = isMainThread && process.argv.at(-1) !== "1";
let requests = 0;
export const first = defineStrategy({
  name: "first",
  onData(router, pending, data) {
    if (waitsForHelper && !existsSync("helped")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    router.reply(pending, data);
  },
});
export const last = defineStrategy({
  name: "last",
  onData(router, pending, data) {
    if (!isMainThread && requests++ === 0) writeFileSync("helped", "");
    ${inHelper}
    router.reply(pending, data);
  },
});`;

const SCENARIO = JSON.stringify({
  topology: { kind: "tree", levels: 4, loss: 0.01 },
  strategy: ["first", "ccd", { name: "ccd", label: "again", policy: "lfu" }, "bernoulli", "last"],
  plugins: ["mine.mjs"],
  interval: "50s",
  duration: "100s",
});

function runWith(workers: number, inHelper?: string) {
  const folder = scratch({ "s.json": SCENARIO, "mine.mjs": plugin(inHelper) });
  const { status, stdout, stderr } = crumbnet(["run", "s.json", "--json", "--workers", `${workers}`], folder);
  const said = stderr.replace(/^\d+%.*\n/gm, "").replaceAll(folder, "");
  return { printed: { status, stdout, said }, helped: existsSync(join(folder, "helped")) };
}

test("several threads print the bytes that one does", { tags: "full" }, () => {
  const alone = runWith(1);
  expect(alone).toMatchObject({ printed: { status: 0 }, helped: false });
  expect(runWith(3)).toEqual({ ...alone, helped: true });
  // A thread that dies costs no run.
  expect(runWith(2, "if (!isMainThread) process.exit(1);")).toEqual({ ...alone, helped: true });
});

test("a run that fails in another thread fails as it would in one", { tags: "full" }, () => {
  const slip = 'router.store.insert("text");';
  const alone = runWith(1, slip);
  expect(alone.printed.said).toMatch(/strategy last, in onData/);
  expect(runWith(2, slip)).toEqual({ ...alone, helped: true });
});

test("there is a thread for each core, unless plug-ins, memory or a pipe forbid it", async () => {
  const scenario = await loadScenario("ccd-paper", { strategies: ["lce", "ccd"] });
  expect([undefined, 1, 8].map((wanted) => threadsFor(scenario, wanted))).toEqual([
    Math.min(2, availableParallelism()),
    1,
    2,
  ]);
  const plugged = { ...scenario, document: scenario.document.with("plugins", ["mine.js"], "--plugin") };
  expect([threadsFor(plugged), threadsFor(plugged, 2)]).toEqual([1, 2]);
  const topology = { ...scenario.network.topology, nodes: new Array(2 ** 31) };
  expect(threadsFor({ ...scenario, network: { ...scenario.network, topology } })).toBe(1);
  expect(threadsFor({ ...scenario, files: [{ written: "/dev/null", path: "/dev/null" }] }, 2)).toBe(1);
});

const WHERE = `
import { isMainThread, resourceLimits } from "node:worker_threads";
import { defineStrategy } from "crumbnet";
export const where = defineStrategy({
  name: "where",
  onStart(router) {
    if (router.id === "r1") router.count("youngMiB", isMainThread ? 0 : resourceLimits.maxYoungGenerationSizeMb);
  },
});`;

test("a large network runs in a thread with more room, and prints the same", { tags: "full" }, () => {
  const large = ["run", "ccd-paper", "--set", "topology.levels=13", "--set", "duration=100ms", "--json"];
  const printed = (...flags: string[]) => {
    const { status, stdout } = crumbnet([...large, ...flags], scratch({ "where.mjs": WHERE }));
    expect(status).toBe(0);
    return stdout;
  };
  expect(printed("--strategy", "lcd,ccd") === printed("--strategy", "lcd,ccd", "--workers", "1")).toBe(true);
  const young = (...flags: string[]) =>
    JSON.parse(printed("--plugin", "where.mjs", "--strategy", "where", ...flags)).runs[0].details.youngMiB;
  expect([young("--workers", "2"), young("--workers", "1"), young()]).toEqual([192, 0, 0]);
});
