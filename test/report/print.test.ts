import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { reportPaper } from "../../src/paper/page.js";
import { estimateSpec } from "../../src/report/estimate-plot.js";
import { Labels, wordsFor } from "../../src/report/labels.js";
import { figureOf } from "../../src/report/print/figure.js";
import { PrintFont } from "../../src/report/print/font.js";
import { Printer } from "../../src/report/print/printer.js";
import { needsUnicodeTex, toLatex, toMarkdown } from "../../src/report/print/tables.js";
import { report } from "../../src/report/study-report.js";
import { View } from "../../src/report/view.js";
import { crumbnet, scratch } from "../support/cli.js";
import { readCsv } from "../support/studies.js";
import { swept, texts } from "./helpers.js";

const FULL = { tags: "full" };
const all = (pattern, text) => Array.from(text.matchAll(pattern), ([, found]) => found);

function figure(xs, widthPt, { panels = [""], warnings = true } = {}) {
  const points = panels.flatMap((panel) =>
    ["a", "b", "constructor"].flatMap((series, i) =>
      xs.map((x) => ({ panel, series, x, mean: i, ci95: 0.1 })),
    ),
  );
  const plot = {
    title: "Title",
    xTitle: "x",
    yTitle: "y",
    seriesTitle: null,
    points,
    warnings: ["drifting"],
  };
  return figureOf(estimateSpec(plot), { font: new PrintFont(), widthPt, warnings });
}

test("lines differ without colour, and the warning stays where the title goes", FULL, async () => {
  const { svg, widthPt, textPt } = await figure([1, 2], undefined);
  expect([widthPt, textPt]).toEqual([252, expect.closeTo(8, 1)]);
  const lines = all(/class="mark-line[^>]*>(<path[^>]*>)/g, svg);
  expect(new Set(lines.map((line) => /dasharray="([^"]*)"/.exec(line)?.[1])).size).toBe(3);
  const keys = all(/role-legend-symbol[^>]*>(<path[^>]*>)/g, svg);
  expect(new Set(keys.map((key) => / d="([^"]*)"/.exec(key)[1])).size).toBe(3);
  const colours = (paths, paint) => paths.map((path) => new RegExp(` ${paint}="(#\\w+)"`).exec(path)[1]);
  expect(colours(keys, "fill")).toEqual(colours(lines, "stroke"));
  expect(texts(svg)).toContain("drifting");
  expect(svg).not.toContain("Title");
});

test("bars are hatched, and panels take the rows that the width leaves them", FULL, async () => {
  const options = { panels: ["p", "q", "r"], warnings: false };
  const [page, narrow] = [
    await figure(["u", "v"], undefined, options),
    await figure(["u", "v"], 150, options),
  ];
  expect(new Set(all(/fill="url\(#(\w+)\)"/g, page.svg))).toEqual(
    new Set(all(/<pattern id="(\w+)"/g, page.svg)),
  );
  expect(all(/<pattern id="(\w+)"/g, page.svg)).toHaveLength(3);
  expect([page.widthPt, page.textPt, narrow.textPt]).toEqual([
    516,
    expect.closeTo(8, 0),
    expect.closeTo(8, 0),
  ]);
  expect(narrow.heightPt).toBeGreaterThan(2 * page.heightPt);
  expect(texts(page.svg)).not.toContain("drifting");
});

test("a study prints in every format, with the figures and labels asked for", FULL, async () => {
  const study = {
    topology: { kind: "line", routers: 2 },
    workload: { contents: 20, rate: 20 },
    duration: "5s",
    sweep: { strategy: ["none", "edge"], "cache.size": [10, 20] },
  };
  const cwd = swept(study);
  const out = join(cwd, "out");
  const read = (file, encoding = "utf8") => readFileSync(join(out, file), encoding);
  const options = { format: ["pdf,png", "svg", "LaTeX,md"], width: "2in", y: ["packets.data"] };
  const label = ["edge=缓存", "none=No_store", "egde=x"];
  const { files, notices } = await report(out, { ...options, label });
  expect(files.map((file) => basename(file)).join(" ")).toBe(
    "report.html packets-data.svg packets-data.pdf packets-data.png summary.tex summary.md",
  );
  expect(notices).toEqual([
    '--label "egde=x" names nothing that is shown',
    expect.stringContaining('the font Arimo lacks characters of "缓存"'),
    expect.stringContaining('pdfLaTeX may lack characters of "缓存"'),
  ]);
  expect(texts(read("packets-data.svg"))).toEqual(
    expect.arrayContaining(["No_store", "store size, entries", "data packets"]),
  );
  const pdf = read("packets-data.pdf", "latin1");
  expect(pdf).toMatch(/\/MediaBox \[0 0 144 /);
  expect(all(/\/BaseFont \/(?:\w+\+)?(\S+)/g, pdf)).toEqual(["Arimo-Regular", "Arimo-Regular"]);
  expect([pdf.includes("/FontFile2"), pdf.includes("/Subtype /Image")]).toEqual([true, false]);
  expect(read("packets-data.png", null).readUInt32BE(16)).toBe(1200);
  const [first] = readCsv(join(out, "summary.csv"));
  expect(read("summary.tex").replace(/ +/g, " ")).toContain(
    `No\\_store & 10 & 1 & ${first["packets.data"]} \\\\`,
  );

  await report(out, { ...options, format: ["pdf"], label });
  expect(read("packets-data.pdf", "latin1")).toBe(pdf);
  await expect(report(out, { y: ["hitRato"] })).rejects.toThrow(
    '--y: unknown figure "hitRato"; did you mean',
  );
});

test("a reproduction prints in the same way", FULL, async () => {
  const series = [{ name: "lce", values: [{ mean: 0.5, ci95: 0.25 }] }];
  const figures = [{ id: "hits", title: "T", xLabel: "x", yLabel: "y", digits: 2, x: [1], series }];
  const folder = scratch();
  const printer = await Printer.open({ format: ["pdf,md"], label: ["lce=LCE", "x=size"] });
  await reportPaper({ paper: "p", title: "", method: "", claims: [], notices: [], figures }, folder, printer);
  expect(existsSync(join(folder, "p-hits.pdf"))).toBe(true);
  expect(readFileSync(join(folder, "p-hits.md"), "utf8")).toBe(
    "| size |        LCE |\n| ---: | ---------: |\n|    1 | 0.50 ±0.25 |\n",
  );
  expect(crumbnet(["reproduce", "ccd", "--format", "pdf"], folder).stderr).toContain(
    "--format: needs --out DIR",
  );
});

test.each([
  ["a_b & 5% #1 $x$", "a\\_b \\& 5\\% \\#1 \\$x\\$", "a\\_b \\& 5% #1 \\$x\\$"],
  ["\\input{x}", "\\textbackslash{}input\\{x\\}", "\\\\input{x}"],
  ["[a](b) *c*", "{[}a{]}(b) {*}c{*}", "\\[a\\](b) \\*c\\*"],
  ["<b>|\n--", "\\textless{}b\\textgreater{}\\textbar{} -{}-", "\\<b\\>\\| --"],
  ["-1.0 ±0.2", "$-$1.0\\,$\\pm$\\,0.2", "-1.0 ±0.2"],
  ["α ≥ ω é", "$\\alpha$ $\\geq$ $\\omega$ é", "α ≥ ω é"],
])("%j stays text in LaTeX and Markdown", (text, latex, markdown) => {
  const table = { id: "t", rows: [["h"], [text]], textColumns: 1 };
  expect(toLatex(table)).toContain(`\\midrule\n${latex} \\\\\n\\bottomrule`);
  expect(toMarkdown(table).split("\n")[2]).toBe(`| ${markdown} |`);
  expect(needsUnicodeTex(text)).toBe(false);
});

test.each([
  ["meanDelayMs", "mean delay, ms"],
  ["delayMs.p95", "95th percentile of delay, ms"],
  ["topology.linkDelay", "link delay"],
  ["details.storedCopies", "stored copies"],
])("%s is %j in words", (key, words) => {
  expect(wordsFor(key)).toBe(words);
});

test("labels replace keys and values, but cannot merge two values or hide an oracle", () => {
  const axes = [
    { key: "strategy", values: ["lce", { name: "cls", threshold: 2 }] },
    { key: "cache.size", values: ["1%", "2%", "3%"] },
    { key: "workload.rate", values: [5, 10] },
  ];
  const view = new View(axes, {}, new Labels(["cls threshold=2=T=2"]));
  const setting = { strategy: "cls threshold=2", "cache.size": "1%", "workload.rate": "5" };
  expect([view.xTitle, view.seriesOf(setting), view.panelOf(setting, view.x, view.series)]).toEqual([
    "store size, %",
    "T=2",
    "request rate = 5 per second",
  ]);
  expect(() => new View(axes, {}, new Labels(["cls threshold=2=lce"]))).toThrow('cannot both be "lce"');
  expect(new Labels(["best=Ideal"]).of("best (oracle)")).toBe("Ideal (oracle)");
});

test.each([
  [{ format: ["pfd"] }, '--format: unknown format "pfd"'],
  [{ format: ["pdf"], width: "84" }, '--width: "84" is not column, page, or a length'],
  [{ format: ["tex"], width: "page" }, "--width: needs --format pdf, png or svg"],
  [{ label: ["lce"] }, '--label: "lce" is not NAME=TEXT'],
  [{ format: ["pdf"], font: "package.json" }, "package.json: is not a whole font"],
])("refuses %j", async (options, message) => {
  await expect(Printer.open(options)).rejects.toThrow(message);
});
