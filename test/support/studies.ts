import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { ROOT, scratch } from "./cli.js";

/**
 * A strategy that logs the start of each run to LOG as its option `n`. It stops for good, throws, or ends
 * its thread where HANG, THROW or EXIT is that number.
 */
const PROBE = `
import { appendFileSync } from "node:fs";
import { defineStrategy, z } from "crumbnet";
import { keeps } from "./lib/rule.js";

export const probe = defineStrategy({
  name: "probe",
  options: { n: z.int() },
  state: () => ({ started: false }),
  onMiss(router, pending) {
    const { LOG, HANG, THROW, EXIT } = process.env;
    const n = String(router.options.n);
    if (router.id === "edge" && !router.state.started) {
      router.state.started = true;
      if (LOG) appendFileSync(LOG, n + "\\n");
      if (HANG === n) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200_000);
      if (THROW === n) throw new Error("the probe broke");
      if (EXIT === n) process.exit(3);
    }
    router.forward(pending);
  },
  onData(router, pending, data) {
    if (keeps(router)) router.store.insert(data);
    router.reply(pending, data);
  },
});
`;

/** A project folder whose study/sweep.yaml makes six short runs, with a topology file and a plug-in. */
export function probeProject(files: Record<string, string> = {}) {
  const folder = scratch({
    "package.json": '{ "type": "module" }',
    "maps/net.txt": "router\ncore\nedge\nlink\ncore edge 10Mbps 1 5ms\n",
    "study/probe.js": PROBE,
    "study/lib/rule.js": "export const keeps = (router) => router.random.chance(router.options.n / 6);\n",
    "study/sweep.yaml": `
topology: { file: ../maps/net.txt, producers: [core], consumers: [edge] }
plugins: [./probe.js]
strategy: probe
workload: { kind: zipf, contents: 50, alpha: 0.8, rate: 20 }
duration: 10s
sweep:
  strategy.n: 1..6
`,
    ...files,
  });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/crumbnet"));
  const log = join(folder, "log.txt");
  return {
    folder,
    /** Options for a process in the project, with the probe's variables. */
    inside: (env = {}) => ({ cwd: folder, env: { ...process.env, LOG: log, ...env } }),
    /** The runs that have started, in order. */
    started: () => (existsSync(log) ? readFileSync(log, "utf8").split("\n").filter(Boolean).map(Number) : []),
    read: (file: string) => readFileSync(join(folder, file), "utf8"),
    saved(out: string) {
      const runs = join(folder, out, "runs");
      return existsSync(runs) ? readdirSync(runs).filter((name) => name.endsWith(".json")).length : 0;
    },
  };
}

export function readCsv(file: string) {
  return parse(readFileSync(file), { columns: true });
}
