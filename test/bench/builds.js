// The two builds that take turns: this checkout's, and that of the baseline commit.

import { execFileSync, execSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const BASELINE = "5ddcf58";

const NOW = fileURLToPath(new URL("../..", import.meta.url));

/** The folder of each. */
export const BUILDS = { now: NOW, old: join(NOW, ".bench", BASELINE) };

export const binOf = (build) => join(BUILDS[build], "bin/crumbnet.js");

/** Builds the baseline with the packages of its own lock file, unless that has been done. */
export function buildBaseline() {
  const finished = join(BUILDS.old, "built");
  if (existsSync(finished)) return;
  const archive = spawnSync("git", ["archive", BASELINE], { cwd: NOW, maxBuffer: 2 ** 30 });
  if (archive.status !== 0) {
    throw new Error(
      `the baseline is commit ${BASELINE}, which git cannot find here. In a shallow clone, run ` +
        "git fetch --unshallow; or measure this build alone with --alone",
    );
  }
  console.error(`building ${BASELINE} in ${BUILDS.old}`);
  rmSync(BUILDS.old, { recursive: true, force: true });
  mkdirSync(BUILDS.old, { recursive: true });
  execFileSync("tar", ["-xf", "-"], { cwd: BUILDS.old, input: archive.stdout });
  const options = { cwd: BUILDS.old, stdio: ["ignore", process.stderr, process.stderr] };
  execSync("npm ci --include=dev --ignore-scripts --prefer-offline --no-audit --no-fund", options);
  execSync("npm run --silent build", options);
  writeFileSync(finished, "");
}
