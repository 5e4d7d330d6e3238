// Whole processes.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { BUILDS, binOf } from "./builds.js";

const NODE = process.execPath;
const USAGE = fileURLToPath(new URL("usage.cjs", import.meta.url));

/** Its seconds by the clock, CPU seconds and peak memory. */
export async function node({ build = "now", args }) {
  const start = performance.now();
  const child = spawn(NODE, ["--require", USAGE, ...args], {
    cwd: BUILDS[build],
    stdio: ["ignore", "ignore", "pipe", "pipe"],
  });
  const outputs = Promise.all(child.stdio.slice(2).map(text));
  const [status] = await once(child, "close");
  const clockS = (performance.now() - start) / 1000;
  const [notices, usage] = await outputs;
  if (status !== 0) throw new Error(`${build}: node ${args.join(" ")} failed\n${notices}`);
  return { clockS, ...JSON.parse(usage) };
}

export function crumbnet({ build = "now", args, nodeArgs = [] }) {
  return node({ build, args: [...nodeArgs, binOf(build), ...args] });
}

/** Calls `action` with a file that holds the scenario, and a folder for its output. */
async function withFile(scenario, action) {
  const folder = mkdtempSync(join(tmpdir(), "crumbnet-bench-"));
  const file = join(folder, "scenario.json");
  try {
    writeFileSync(file, JSON.stringify(scenario));
    return await action(file, folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Ten seconds of a 60 by 60 grid, with 1,000 prefixes that each have a producer and a consumer of their own. */
export function manyOrigins({ heapMiB }) {
  const workload = Array.from({ length: 1000 }, (_, i) => ({
    prefix: `/site${i}`,
    producers: [`r${Math.floor(3.6 * i) + 1}`],
    consumers: [`r${((7 * i + 1800) % 3600) + 1}`],
    rate: 1,
  }));
  const scenario = { topology: { kind: "grid", rows: 60, columns: 60 }, workload, duration: "10s" };
  const nodeArgs = [`--max-old-space-size=${heapMiB}`];
  return withFile(scenario, (file) => crumbnet({ args: ["run", file], nodeArgs }));
}

/** Checks 100,000 runs of the paper's tree, and makes the first, which is one second long. */
export function sweepCheck({ build, seeds }) {
  const study = {
    topology: { kind: "tree", levels: 6, originDelay: "10ms" },
    duration: "1s",
    sweep: {
      strategy: ["lce", "lcd", "mcd", "cls", "ccd"],
      "cache.size": `1..${2000 / seeds}`,
      "workload.alpha": Array.from({ length: 10 }, (_, i) => (5 + i) / 10),
      seed: `1..${seeds}`,
    },
  };
  return withFile(study, (file, folder) =>
    crumbnet({ build, args: ["sweep", file, "--out", join(folder, "out"), "--shard", "1/100000"] }),
  );
}

/**
 * Sixteen runs of the paper's tree in its steady state. Each of `cores`, such as "0" or "0,1", gets a sweep of
 * its own, held there by Linux's taskset. Returns the seconds by the clock for each sweep.
 */
export function sweep({ cores }) {
  const study = {
    topology: { kind: "tree", levels: 6, originDelay: "10ms" },
    warmup: "200s",
    duration: "800s",
    wire: "objects",
    sweep: { strategy: ["lcd", "ccd"], "cache.size": [10, 50], seed: [1, 2, 3, 4] },
  };
  return withFile(study, async (file, folder) => {
    const sweepOn = (list) =>
      promisify(execFile)("taskset", [
        ...["--cpu-list", list, NODE, binOf("now"), "sweep", file],
        ...["--out", join(folder, list), "--workers", String(list.split(",").length)],
      ]);
    const start = performance.now();
    await Promise.all(cores.map(sweepOn));
    return (performance.now() - start) / 1000 / cores.length;
  });
}
