// Whole commands, by the wall clock.

import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const NODE = process.execPath;
const BIN = fileURLToPath(new URL("../../bin/crumbnet.js", import.meta.url));
const run = promisify(execFile);

/** Runs the commands side by side, and returns the seconds that this took for each. */
async function secondsEach(commands, times = 1) {
  const start = performance.now();
  for (let i = 0; i < times; i++) await Promise.all(commands.map(([program, ...args]) => run(program, args)));
  return (performance.now() - start) / 1000 / times / commands.length;
}

export const help = () => secondsEach([[NODE, BIN, "--help"]], 10);
export const bareNode = () => secondsEach([[NODE, "-e", "0"]], 10);

/**
 * Sixteen runs of the paper's tree in its steady state. Each of `cores`, such as "0" or "0,1", gets a sweep of
 * its own, held there by Linux's taskset.
 */
export async function sweep({ cores }) {
  const folder = mkdtempSync(join(tmpdir(), "crumbnet-bench-"));
  const file = join(folder, "study.json");
  const study = {
    topology: { kind: "tree", levels: 6, originDelay: "10ms" },
    warmup: "200s",
    duration: "800s",
    wire: "objects",
    sweep: { strategy: ["lcd", "ccd"], "cache.size": [10, 50], seed: [1, 2, 3, 4] },
  };
  const command = (list) => [
    ...["taskset", "--cpu-list", list, NODE, BIN, "sweep", file],
    ...["--out", join(folder, list), "--workers", String(list.split(",").length)],
  ];
  try {
    writeFileSync(file, JSON.stringify(study));
    return await secondsEach(cores.map(command));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
