// npm run bench -- [GROUP...] [--rounds N] [--json]

import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { table } from "../../dist/cli/output.js";
import { GROUPS } from "./cases.js";
import { Probe } from "./probe.js";

function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (above - below) * (place % 1);
}

const median = (values) => quantile(values, 0.5);

function summarize(row, rounds) {
  const series = (path) => rounds.map((round) => path.split(".").reduce((value, key) => value[key], round));
  const values = series(row.value);
  const baselines = row.baseline && series(row.baseline);
  const ratios = baselines && values.map((value, i) => value / baselines[i]);
  const ratio = ratios && median(ratios);
  const judged = ratio ?? median(values);
  const holds = row.atLeast ? judged >= row.atLeast : row.atMost && judged <= row.atMost;
  return {
    ...row,
    value: median(values),
    baseline: baselines && median(baselines),
    ratio,
    quartiles: [0.25, 0.75].map((share) => quantile(ratios ?? values, share)),
    holds,
    rounds: rounds.length,
  };
}

async function runGroup(name, chosenRounds) {
  const { measurements, rows, rounds } = GROUPS[name];
  const probes = Object.entries(measurements).map(([key, what]) => [key, new Probe(what)]);
  const taken = Array.from({ length: chosenRounds ?? rounds }, () => ({}));
  for (const [index, round] of taken.entries()) {
    console.error(`${name}: round ${index + 1} of ${taken.length}`);
    for (const [key, probe] of probes) round[key] = await probe.measure();
  }
  for (const [, probe] of probes) await probe.close();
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
const cases = [];
for (const name of names) cases.push(...(await runGroup(name, flags.rounds && Number(flags.rounds))));
const machine = `${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`;

if (flags.json) console.log(JSON.stringify({ machine, cases }, null, 2));
else {
  const shown = (value) => value?.toLocaleString("en-US", { maximumSignificantDigits: 3 }) ?? "";
  const rows = cases.map(
    ({ case: name, unit, value, baseline, ratio, quartiles, atLeast, atMost, holds }) => [
      name,
      unit,
      ...[value, baseline, ratio].map(shown),
      quartiles.map(shown).join(" to "),
      holds === undefined ? "" : atLeast ? `≥ ${atLeast}` : `≤ ${atMost}`,
      holds === false ? "MISSED" : "",
    ],
  );
  console.log(
    `${machine}\n${table([["case", "unit", "median", "baseline", "ratio", "middle half", "target", ""], ...rows], 2)}`,
  );
}
