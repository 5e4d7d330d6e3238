// Whole commands, by the wall clock.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const NODE = process.execPath;
const BIN = fileURLToPath(new URL("../../bin/crumbnet.js", import.meta.url));

function secondsOf([program, ...args], times = 1) {
  const start = performance.now();
  for (let i = 0; i < times; i++) execFileSync(program, args, { stdio: "ignore" });
  return (performance.now() - start) / 1000 / times;
}

export const help = () => secondsOf([NODE, BIN, "--help"], 10);
export const bareNode = () => secondsOf([NODE, "-e", "0"], 10);

/** Sixteen runs of the paper's tree in its steady state. Keeping them to one `core` needs Linux's taskset. */
export function sweep({ workers, core }) {
  const folder = mkdtempSync(join(tmpdir(), "crumbnet-bench-"));
  const study = {
    topology: { kind: "tree", levels: 6, originDelay: "10ms" },
    warmup: "200s",
    duration: "800s",
    wire: "objects",
    sweep: { strategy: ["lcd", "ccd"], "cache.size": [10, 50], seed: [1, 2, 3, 4] },
  };
  try {
    writeFileSync(join(folder, "study.json"), JSON.stringify(study));
    return secondsOf([
      ...(core === undefined ? [] : ["taskset", "--cpu-list", String(core)]),
      NODE,
      BIN,
      "sweep",
      join(folder, "study.json"),
      "--out",
      join(folder, "out"),
      "--workers",
      String(workers),
    ]);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
