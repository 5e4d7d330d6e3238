// npm run bench -- [GROUP...] [--rounds N] [--json]

import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { table } from "../../dist/cli/output.js";
import { GROUPS } from "./cases.js";

const MEASURE = fileURLToPath(new URL("measure.js", import.meta.url));

function measure(what) {
  return JSON.parse(
    execFileSync(process.execPath, [MEASURE, JSON.stringify(what)], { stdio: ["ignore", "pipe", "inherit"] }),
  );
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function summarize(row, rounds) {
  const series = (path) => rounds.map((round) => path.split(".").reduce((value, key) => value[key], round));
  const values = series(row.value);
  const baselines = row.baseline && series(row.baseline);
  const ratio = baselines && median(values.map((value, i) => value / baselines[i]));
  const judged = ratio ?? median(values);
  const holds = row.atLeast ? judged >= row.atLeast : row.atMost && judged <= row.atMost;
  return {
    ...row,
    value: median(values),
    baseline: baselines && median(baselines),
    ratio,
    holds,
    rounds: rounds.length,
  };
}

function runGroup(name, chosenRounds) {
  const { measurements, rows, rounds = 5 } = GROUPS[name];
  const taken = Array.from({ length: chosenRounds ?? rounds }, (_, round) => {
    console.error(`${name}: round ${round + 1} of ${chosenRounds ?? rounds}`);
    return Object.fromEntries(Object.entries(measurements).map(([key, what]) => [key, measure(what)]));
  });
  return rows.map((row) => summarize(row, taken));
}

const { values: flags, positionals } = parseArgs({
  options: { json: { type: "boolean" }, rounds: { type: "string" } },
  allowPositionals: true,
});
if (positionals.some((name) => !Object.hasOwn(GROUPS, name)) || !/^[1-9]\d*$/.test(flags.rounds ?? "1")) {
  console.error(`usage: npm run bench -- [${Object.keys(GROUPS).join(" | ")}]... [--rounds N] [--json]`);
  process.exit(2);
}
const names = positionals.length > 0 ? positionals : Object.keys(GROUPS);
const cases = names.flatMap((name) => runGroup(name, flags.rounds && Number(flags.rounds)));
const machine = `${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`;

if (flags.json) console.log(JSON.stringify({ machine, cases }, null, 2));
else {
  const shown = (value) => value?.toLocaleString("en-US", { maximumSignificantDigits: 3 }) ?? "";
  const rows = cases.map(({ case: name, unit, value, baseline, ratio, atLeast, atMost, holds }) => [
    name,
    unit,
    ...[value, baseline, ratio].map(shown),
    holds === undefined ? "" : atLeast ? `≥ ${atLeast}` : `≤ ${atMost}`,
    holds === false ? "MISSED" : "",
  ]);
  console.log(
    `${machine}\n${table([["case", "unit", "median", "baseline", "ratio", "target", ""], ...rows], 2)}`,
  );
}
