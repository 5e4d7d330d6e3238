import { readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { XMLValidator } from "fast-xml-parser";
import { expect, test } from "vitest";
import { estimate, estimateText } from "../../src/metric/statistics.js";
import { toSvg } from "../../src/report/chart.js";
import { estimateSpec } from "../../src/report/estimate-plot.js";
import { pooledPercentilesMs } from "../../src/report/study-charts.js";
import { report } from "../../src/report/study-report.js";
import { crumbnet, scratch } from "../support/cli.js";
import { readCsv } from "../support/studies.js";
import { swept, texts } from "./helpers.js";

test("the charts draw the folder's numbers, and need nothing else", async () => {
  const study = {
    topology: { kind: "line", routers: 2 },
    workload: { contents: 20, rate: 20 },
    warmup: "5s",
    duration: "10s",
    interval: "5s",
    sweep: { strategy: ["none", "edge"], "cache.size": [10, 20], seed: [1, 2] },
  };
  const cwd = swept(study);
  rmSync(join(cwd, "s.json"));
  const out = join(cwd, "out");
  const read = (file) => readFileSync(join(out, file), "utf8");
  const rows = (id) => JSON.parse(read(`${id}.vl.json`)).data.values;

  const { files, notices } = await report(out);
  expect(notices).toEqual([]);
  expect(files.map((file) => basename(file, ".svg"))).toEqual([
    "report.html",
    "hit-ratio",
    "delay",
    "overhead",
    "control-overhead",
    "link-load",
    "delay-distribution",
    "timeline",
    "topology",
  ]);
  for (const file of files.slice(1)) expect(XMLValidator.validate(readFileSync(file, "utf8"))).toBe(true);

  const summary = readCsv(join(out, "summary.csv"));
  expect(rows("hit-ratio")).toMatchObject(
    summary.map((row) => ({
      series: row.strategy,
      x: +row["cache.size"],
      mean: expect.closeTo(+row.hitRatio, 9),
      high: expect.closeTo(+row.hitRatio + +row["hitRatio.ci95"], 9),
    })),
  );
  expect(texts(read("hit-ratio.svg"))).toEqual(
    expect.arrayContaining(["10", "20", "cache.size", "none", "edge"]),
  );

  // A hit at the edge takes 4 ms there and back, and the origin 12 ms.
  const steps = (series) =>
    rows("delay-distribution")
      .filter((row) => row.series === series && row.panel === "cache.size=10")
      .map(({ delayMs, share }) => [delayMs, share]);
  expect(steps("none").at(-1)).toEqual([12, 0.99]);
  expect(steps("edge")[1][0]).toBe(4);
  expect(Math.abs(steps("edge")[1][1] - summary[2].hitRatio)).toBeLessThan(0.015);

  const runs = [5, 6].map((n) => JSON.parse(read(`runs/00000${n}.json`)).result);
  const { delayPercentilesMs, result } = JSON.parse(read("runs/000005.json"));
  expect([50, 90, 100].map((p) => delayPercentilesMs[p - 1])).toEqual(
    ["p50", "p90", "max"].map((p) => result.delayMs[p]),
  );
  const routers = rows("topology").filter(
    ({ kind, panel }) => kind === "router" && panel === "strategy=edge",
  );
  expect(routers.map(({ id, hits }) => [id, hits])).toEqual([
    ["r1", 0],
    ["r2", (runs[0].nodes[1].hits + runs[1].nodes[1].hits) / 2],
  ]);

  const page = read("report.html")
    .replace(/<[^>]+>/g, " ")
    .replace(/ +/g, " ");
  const pair = (key) =>
    runs.map(({ links }) => links.find(({ from, to }) => `${from}>${to}` === "r1>r2")[key]);
  expect(page).toContain(
    `r1 → r2 ${estimateText(estimate(pair("packets")), 0)} ${estimateText(estimate(pair("bytes")), 0)} `,
  );
  expect(page).toContain(`consumer@r2 ${estimateText(estimate(runs.map(({ requests }) => requests)), 0)} `);

  rmSync(join(out, "runs/000001.json"));
  const flags = ["--where", "cache.size=20", "--out", "part"];
  const partial = crumbnet(["report", "out", ...flags], cwd);
  expect(partial.stderr).toBe("notice: only 7 of the study's 8 runs have finished\n");
  expect(read("../part/report.html")).toContain("4 runs (cache.size=20)");
  expect(rows("../part/hit-ratio").map(({ x }) => x)).toEqual(["none", "edge"]);
});

test("a folder that no sweep wrote is refused", async () => {
  await expect(report(scratch())).rejects.toThrow("it has no study.json");
  await expect(report(join(scratch(), "absent"))).rejects.toThrow("absent: no such folder");
});

test("pooled percentiles weigh each run by its requests", () => {
  const run = (ms, satisfied) => ({
    delayPercentilesMs: Array(satisfied ? 100 : 0).fill(ms),
    result: { satisfied },
  });
  expect(pooledPercentilesMs([run(9, 100), run(4, 300), run(1, 0)])).toEqual([
    ...Array(75).fill(4),
    ...Array(25).fill(9),
  ]);
  expect(pooledPercentilesMs([run(1, 0)])).toEqual([]);
});

test.each([1, "a"])("any text can name a series, a panel or an axis, with x = %j", async (x) => {
  const odd = "<b>\\\"'].&\u0001";
  const points = [odd, "__proto__", "constructor"].map((name) => ({
    panel: name,
    series: name,
    x,
    mean: 1,
    ci95: 0.5,
  }));
  const svg = await toSvg(estimateSpec({ title: odd, xTitle: odd, yTitle: odd, seriesTitle: odd, points }));
  expect(XMLValidator.validate(svg)).toBe(true);
  expect(texts(svg)).toEqual(
    expect.arrayContaining(["&lt;b&gt;\\\"'].&amp;\uFFFD", "__proto__", "constructor"]),
  );
});

test.each([
  [[1, 10, 100], "x (log scale)"],
  [[0, 10, 100], "x"],
  [[1, 25, 50, 75, 100], "x"],
])("the axis for %j is titled %j", async (xs, title) => {
  const points = xs.map((x) => ({ panel: "", series: "", x, mean: 1, ci95: null }));
  const svg = await toSvg(estimateSpec({ title: "", xTitle: "x", yTitle: "y", seriesTitle: null, points }));
  expect(texts(svg)).toEqual(expect.arrayContaining([title, ...xs.map(String)]));
});

test("a report calls runs by their labels, and draws the bound", { tags: "full" }, async () => {
  const study = {
    topology: { kind: "line", routers: 1, originDelay: "10ms" },
    strategy: ["lce", { name: "lce", policy: "arc", label: "With <ARC>" }],
    workload: { contents: 4, alpha: 0 },
    duration: "5s",
    bound: true,
    sweep: { "cache.size": [1, 2] },
  };
  const cwd = swept(study);
  const read = (file) => readFileSync(join(cwd, "out", file), "utf8");
  await report(join(cwd, "out"));
  expect(JSON.parse(read("delay.vl.json")).data.values.map(({ bound }) => bound)).toEqual([19, 19, 14, 14]);
  expect(texts(read("hit-ratio.svg"))).toEqual(
    expect.arrayContaining(["With &lt;ARC&gt;", "no fixed placement can beat"]),
  );
  expect(readCsv(join(cwd, "out/results.csv"))[1]).toMatchObject({
    options: "policy=arc",
    label: "With <ARC>",
  });
});
