import type { TopLevelSpec } from "vega-lite";
import type { Estimate } from "../metric/statistics.js";
import { distinct, type Layer, plotSize, seriesColour, specOf, WARNING_COLOUR } from "./chart.js";

interface EstimatePoint extends Estimate {
  readonly panel: string;
  readonly series: string;
  readonly x: number | string;
  /** What no fixed placement can beat there, and what the best one found gets. */
  readonly bound?: number | null | undefined;
  readonly best?: number | null | undefined;
  /** The share of its requests that went unanswered. A point with any is crossed. */
  readonly unanswered?: number | undefined;
}

interface EstimatePlot {
  readonly title: string;
  readonly xTitle: string;
  readonly yTitle: string;
  readonly seriesTitle: string | null;
  /** Numbers on x give lines, and text gives bars. */
  readonly points: readonly EstimatePoint[];
  readonly warnings?: readonly string[] | undefined;
}

/** Up to this many values of x each get a tick and a mark. */
const FEW = 12;

/** An error bar's tooltip would put the axis titles, which may be users' text, into an expression. */
const INTERVAL = { y2: { field: "high" }, tooltip: null } as const;

/** Whether values such as 1, 10, 100 would lie much more evenly on a logarithmic axis. */
function looksGeometric(xs: readonly number[]): boolean {
  const sorted = xs.toSorted((a, b) => a - b);
  const [low = 0, middle = 0, high = 0] = [sorted[0], sorted[(sorted.length - 1) >> 1], sorted.at(-1)];
  return sorted.length > 2 && low > 0 && high >= 16 * low && middle - low < (high - low) / 4;
}

/** Values that are all zero would leave the axis no length. */
function yScale(points: readonly EstimatePoint[], zero: boolean): { zero: boolean; domainMax?: number } {
  return points.every(({ mean }) => !mean) ? { zero: true, domainMax: 1 } : { zero };
}

/** A layer that crosses the points with unanswered requests, if there are any. */
function crosses(points: readonly EstimatePoint[], encoding: Layer["encoding"]): Layer[] {
  const mark = {
    type: "point",
    shape: "M-1,-1L1,1M-1,1L1,-1",
    size: 160,
    opacity: 1,
    color: WARNING_COLOUR,
  } as const;
  const layer = { transform: [{ filter: { field: "unanswered", gt: 0 } }], mark, encoding };
  return points.some(({ unanswered }) => unanswered) ? [layer as Layer] : [];
}

const YARDSTICKS = { bound: "no fixed placement can beat", best: "best fixed placement found" } as const;

/** The encodings of those yardsticks that the points have. Strokes have a legend apart from the series' colours. */
function yardsticks({ points, yTitle }: EstimatePlot) {
  const scale = { domain: Object.values(YARDSTICKS), range: ["#000", "#999"] };
  return (["best", "bound"] as const)
    .filter((field) => points.some((point) => typeof point[field] === "number"))
    .map((field) => ({
      y: { field, type: "quantitative", title: yTitle } as const,
      stroke: {
        datum: YARDSTICKS[field],
        scale,
        legend: { title: null, symbolType: "stroke", symbolOpacity: 1 },
      },
    }));
}

function lineLayers(plot: EstimatePlot): Layer[] {
  const { xTitle, yTitle, seriesTitle, points } = plot;
  const xs = distinct(points.map(({ x }) => Number(x)));
  const log = looksGeometric(xs);
  const x = {
    field: "x",
    type: "quantitative",
    title: log ? `${xTitle} (log scale)` : xTitle,
    scale: { ...(log ? { type: "log" as const } : { zero: false }), nice: false, padding: 12 },
    axis: {
      grid: false,
      format: ",.12~g",
      labelOverlap: "greedy",
      labelFlush: false,
      ...(xs.length <= FEW && { values: xs.toSorted((a, b) => a - b) }),
    },
  } as const;
  const y = { type: "quantitative", title: yTitle, scale: yScale(points, false) } as const;
  const color = seriesColour(distinct(points.map(({ series }) => series)), seriesTitle);
  const mean = { x, y: { ...y, field: "mean" }, color };
  const shape = { ...color, scale: { domain: color.scale.domain } };
  return [
    ...yardsticks(plot).map(
      (encoding): Layer => ({
        mark: { type: "line", strokeWidth: 1.5, strokeDash: [5, 3] },
        encoding: { x, ...encoding, detail: { field: "series" } },
      }),
    ),
    { mark: { type: "line", strokeWidth: 1.5 }, encoding: mean },
    {
      mark: { type: "errorbar", ticks: { size: 8 } },
      encoding: { x, y: { ...y, field: "low" }, ...INTERVAL, color },
    },
    {
      mark: { type: "point", filled: true, opacity: 1, size: xs.length <= FEW ? 36 : 12 },
      encoding: { ...mean, shape },
    },
    ...crosses(points, { x, y: mean.y }),
  ];
}

function barLayers(plot: EstimatePlot): Layer[] {
  const { xTitle, yTitle, seriesTitle, points } = plot;
  const xs = distinct(points.map(({ x }) => String(x)));
  const color = seriesColour(distinct(points.map(({ series }) => series)), seriesTitle);
  // Where each x has its own series, colour only repeats the axis.
  const alone = points.every(({ x, series }) => x === series);
  const crowded = xs.length * Math.max(...xs.map(({ length }) => length)) > 44;
  const place = {
    x: {
      field: "x",
      type: "nominal",
      title: xTitle,
      scale: { domain: xs },
      axis: { labelAngle: crowded ? -30 : 0, labelLimit: 260 },
    },
    ...(!alone && { xOffset: { field: "series", scale: { domain: color.scale.domain } } }),
  } as const;
  const y = { type: "quantitative", title: yTitle, scale: yScale(points, true) } as const;
  return [
    {
      mark: "bar",
      encoding: {
        ...place,
        y: { ...y, field: "mean", stack: null },
        color: alone ? { ...color, legend: null } : color,
      },
    },
    {
      mark: { type: "errorbar", ticks: { size: 8 }, color: "#333" },
      encoding: { ...place, y: { ...y, field: "low" }, ...INTERVAL },
    },
    ...yardsticks(plot).map(
      (encoding): Layer => ({
        mark: {
          type: "tick",
          orient: "horizontal",
          thickness: 0.5,
          strokeWidth: 1,
          opacity: 1,
          width: { band: 1 },
        },
        encoding: { ...place, ...encoding },
      }),
    ),
    ...crosses(points, { ...place, y: { ...y, field: "mean" } }),
  ];
}

/** Means with their confidence intervals. */
export function estimateSpec(plot: EstimatePlot): TopLevelSpec {
  const rows = plot.points
    .filter(({ mean }) => Number.isFinite(mean))
    .map(({ ci95, ...point }) => ({
      ...point,
      low: ci95 === null ? null : point.mean - ci95,
      high: ci95 === null ? null : point.mean + ci95,
    }));
  const numeric = plot.points.every(({ x }) => typeof x === "number");
  return specOf({
    title: plot.title,
    warnings: plot.warnings,
    rows,
    layer: numeric ? lineLayers(plot) : barLayers(plot),
    size: plotSize,
  });
}
