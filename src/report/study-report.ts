import { stringify } from "yaml";
import { prepareFolder } from "../output/folder.js";
import { InputError } from "../runtime/errors.js";
import { describeSetting, settingOf } from "../study/axes.js";
import {
  type Baseline,
  baselineOf,
  describeBaseline,
  differencesOf,
  isBaseline,
} from "../study/differences.js";
import { StudyFolder } from "../study/folder.js";
import { groupsOf, type RunEntry, readEntries } from "../study/groups.js";
import { makerNames, makerNotices } from "../study/maker.js";
import type { Manifest } from "../study/manifest.js";
import { breakdownTables } from "./breakdown-tables.js";
import { distinct } from "./chart.js";
import { type Content, html } from "./html.js";
import { chosenMeasures, MEASURES, type Measure, measuresOf } from "./measures.js";
import { tableOf, writePage } from "./page.js";
import { Printer, type PrintOptions } from "./print/printer.js";
import type { Table } from "./print/tables.js";
import {
  differenceCharts,
  distributionChart,
  measureCharts,
  type Reader,
  timelineChart,
} from "./study-charts.js";
import { summaryTable } from "./summary-table.js";
import { topologyChart } from "./topology-chart.js";
import { View, type ViewOptions } from "./view.js";
import { warningsOf } from "./warnings.js";

const MAX_NOTICES = 50;

interface ReportOptions extends ViewOptions, PrintOptions {
  /** Draw only these figures, named as in summary.csv. */
  readonly y?: readonly string[] | undefined;
  /** Where to write; the study's folder by default. */
  readonly out?: string | undefined;
  /** A strategy, or KEY=VALUE, with which the other values are compared; the sweep's by default. */
  readonly baseline?: string | undefined;
}

interface Report {
  /** The page, then each chart's SVG file, then the files for print. */
  readonly files: readonly string[];
  /** What a reader must know before trusting the charts. The page shows those about the runs too. */
  readonly notices: readonly string[];
}

/** A sweep file that makes the same runs in the same order. */
function sweepFileOf({ scenario, axes }: Manifest): string {
  const sweep = Object.fromEntries(axes.map(({ key, values }) => [key, values]));
  const flow = (value: unknown): string => stringify(value, { collectionStyle: "flow", lineWidth: 0 }).trim();
  const lines = (mapping: object, indent: string): string[] =>
    Object.entries(mapping).map(
      ([key, value]) =>
        indent +
        flow({ [key]: value })
          .slice(1, -1)
          .trim(),
    );
  return [...lines(scenario, ""), ...(axes.length > 0 ? ["sweep:", ...lines(sweep, "  ")] : [])].join("\n");
}

function sourcesOf(manifest: Manifest): Content {
  const inputs = manifest.inputs.map(({ file, sha256 }) => [file, html`<code>${sha256}</code>`]);
  return html`<h2>Scenario</h2>
<pre id="scenario">${sweepFileOf(manifest)}</pre>
${inputs.length > 0 && tableOf([["input file", "SHA-256"], ...inputs], 2)}`;
}

function differenceSection({ rows, textColumns }: Table, baseline: Baseline): Content {
  return html`<h2>Differences from ${describeBaseline(baseline)}</h2>
<p>Each run less the baseline's run of the same seed. A difference whose interval includes 0 may be chance.</p>
${tableOf(rows, textColumns)}`;
}

function runNotices({ axes }: Manifest, entries: readonly RunEntry[]): Content {
  const all = entries.flatMap(({ run, notices }) =>
    notices.map((notice) => [describeSetting(settingOf(axes, run)), notice]),
  );
  const more =
    all.length > MAX_NOTICES && html`<p>And ${all.length - MAX_NOTICES} more, in the runs' files.</p>`;
  return (
    all.length > 0 &&
    html`<h2>Notices</h2>${tableOf([["run", "notice"], ...all.slice(0, MAX_NOTICES)], 2)}${more}`
  );
}

/** Draws the runs that a study's folder holds. It needs nothing but the folder. */
export async function report(path: string, options: ReportOptions = {}): Promise<Report> {
  const folder = StudyFolder.open(path);
  const { manifest } = folder;
  const printer = await Printer.open(options);
  const view = new View(manifest.axes, options, printer.labels);
  const baseline =
    options.baseline === undefined ? manifest.baseline : baselineOf(manifest.axes, options.baseline);
  const finished = readEntries(folder);
  const entries = finished.filter(({ run }) => view.includes(settingOf(manifest.axes, run)));
  if (entries.length === 0) throw new InputError("has no finished run to draw", { file: path });
  const { out = path, where = [] } = options;
  const groups = groupsOf(manifest.axes, entries);
  const chosen = options.y && chosenMeasures(groups, options.y);
  prepareFolder(out);

  const titled = (measure: Measure): Measure => ({
    ...measure,
    yTitle: view.labels.inWords ? view.labels.title(measure.figure) : measure.yTitle,
  });
  // Partners are sought among all the runs, since --where may leave the baseline out.
  const differences = baseline ? differencesOf(manifest.axes, groups, baseline, finished) : [];
  const read: Reader = (group) => group.entries.flatMap(({ run }) => folder.read(run) ?? []);
  const charts = [
    ...measureCharts(groups, view, (chosen ?? measuresOf(groups)).map(titled)),
    ...(baseline ? differenceCharts(differences, view, baseline, (chosen ?? MEASURES).map(titled)) : []),
    ...(chosen ? [] : [distributionChart, timelineChart, topologyChart]).flatMap((chart) =>
      chart(groups, view, read),
    ),
  ];
  const makers = entries.map(({ maker }) => maker);
  const noticed = entries.filter((entry) => entry.notices.length > 0).length;
  const notices = [
    finished.length < folder.runs &&
      `only ${finished.length} of the study's ${folder.runs} runs have finished`,
    ...makerNotices(makers),
    ...warningsOf(groups, view),
    ...manifest.notices,
    noticed > 0 && `${noticed} of the runs have notices, which follow the results`,
    !chosen && !charts.some(({ id }) => id === "topology") && "the topology is too large to draw",
  ].filter((notice) => notice !== false);

  const versions = distinct(makerNames(makers)).join(" and ");
  const conditions = where.map((condition) => condition.join("=")).join(", ");
  const summary = summaryTable("summary", groups, view, options.y);
  const others = baseline ? differences.filter((group) => !isBaseline(group, baseline)) : [];
  const compared = summaryTable("differences", others, view, options.y);
  const files = await writePage(
    out,
    {
      name: "report",
      title: manifest.name,
      above: html`<p>${entries.length} ${entries.length === 1 ? "run" : "runs"}${conditions && ` (${conditions})`} by ${versions}.</p>
${notices.length > 0 && html`<ul class="warning">${notices.map((notice) => html`<li>${notice}</li>`)}</ul>`}`,
      charts,
      below: html`<h2>Results</h2>
<p>Means over the seeds. ± is the 95% confidence interval, by Student's t.</p>
${tableOf(summary.rows, summary.textColumns)}
${baseline && differenceSection(compared, baseline)}
${breakdownTables(groups, read)}
${runNotices(manifest, entries)}
${sourcesOf(manifest)}`,
      tables: baseline ? [summary, compared] : [summary],
    },
    printer,
  );
  return { files, notices: [...notices, ...printer.notices()] };
}
