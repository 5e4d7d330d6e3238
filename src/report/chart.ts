import * as vega from "vega";
import { type Config, compile, type TopLevelSpec } from "vega-lite";
import { html, wellFormed } from "./html.js";

export interface Chart {
  /** Names its files. */
  readonly id: string;
  /** How to read it. */
  readonly caption: string;
  /** What it leaves out. The caption says so too, but a printed figure has no caption. */
  readonly cut?: string;
  /** Users' text appears only as data and titles, never in an expression or a field's name. */
  readonly spec: TopLevelSpec;
}

/** Okabe and Ito's colours, which readers with any kind of colour blindness can tell apart. */
export const COLOURS = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#d55e00",
  "#cc79a7",
  "#56b4e9",
  "#000000",
  "#999999",
];

export const WARNING_COLOUR = "#c00000";

const CONFIG: Config = {
  font: "Helvetica, Arial, sans-serif",
  background: "white",
  padding: 10,
  aria: false,
  view: { stroke: null },
  title: { fontSize: 14, anchor: "start", offset: 10, subtitleColor: WARNING_COLOUR },
  axis: { labelFontSize: 11, titleFontSize: 12, titleFontWeight: "normal", gridColor: "#e8e8e8" },
  legend: { labelFontSize: 12, titleFontSize: 12, labelLimit: 400 },
  header: { labelFontSize: 12, labelFontWeight: "bold", labelPadding: 6 },
};

type TextWidth = (text: string, fontSize: number) => number;

/** By the font that a chart's config names. Vega has one measure for all its charts. */
const textWidths = new Map<string | undefined, TextWidth>();

// Without a canvas Vega allows 0.8 em for a character, which leaves wide gaps around Helvetica's 0.55.
Object.assign((vega as unknown as { textMetrics: object }).textMetrics, {
  width: ({ font = "", fontSize = 11 }, value: unknown) => {
    const text = String(value ?? "");
    return Math.ceil(textWidths.get(font)?.(text, fontSize) ?? 0.6 * fontSize * text.length);
  },
});

/** Vega groups rows in plain objects, where a name such as "constructor" is taken. It trims what it draws. */
function groupKey(name: string): string {
  return name in Object.prototype ? `${name} ` : name;
}

/** The encoding that gives each series its colour, in the order of `names`. */
export function seriesColour(names: readonly string[], title: string | null) {
  const palette = names.length <= COLOURS.length ? { range: COLOURS } : { scheme: "tableau20" as const };
  return {
    field: "series",
    type: "nominal" as const,
    title,
    scale: { domain: names.map(groupKey), ...palette },
    ...(names.length === 1 && names[0] === "" && { legend: null }),
  };
}

export function distinct<T>(values: readonly T[]): T[] {
  return [...new Set(values)];
}

type Layers = Extract<TopLevelSpec, { layer: unknown }>;
export type Layer = Layers["layer"][number];

interface Plot {
  readonly title: string;
  /** Rows with the same `panel` are drawn together, and the panels share their scales. */
  readonly rows: readonly { readonly panel: string; readonly series?: string }[];
  readonly layer: Layer[];
  /** Lines below the title, in the colour of a warning. */
  readonly warnings?: readonly string[] | undefined;
  /** Of each panel, in pixels. */
  size(panels: number): { readonly width: number; readonly height: number; readonly columns: number };
}

export function plotSize(panels: number): ReturnType<Plot["size"]> {
  if (panels === 1) return { width: 370, height: 260, columns: 1 };
  return { width: 280, height: 200, columns: panels === 4 ? 2 : 3 };
}

/** A longer line would make the chart wider. */
function wrapped(text: string): string[] {
  return text.match(/\S.{0,63}(?=\s|$)|\S+/g) ?? [];
}

export function specOf({ layer, size, warnings = [], ...plot }: Plot): TopLevelSpec {
  const rows = plot.rows.map((row) => ({
    ...row,
    panel: groupKey(row.panel),
    series: row.series && groupKey(row.series),
  }));
  const panels = distinct(rows.map(({ panel }) => panel));
  const { columns, ...box } = size(panels.length);
  const title = warnings.length > 0 ? { text: plot.title, subtitle: warnings.flatMap(wrapped) } : plot.title;
  const common = { $schema: "https://vega.github.io/schema/vega-lite/v6.json", title, config: CONFIG };
  if (panels.length === 1 && panels[0] === "") return { ...common, ...box, layer, data: { values: rows } };
  return {
    ...common,
    facet: { field: "panel", type: "nominal", title: null, sort: { field: "order", op: "min" } },
    columns,
    spec: { ...box, layer },
    resolve: { axis: { x: "independent" } },
    data: { values: rows.map((row) => ({ ...row, order: panels.indexOf(row.panel) })) },
  };
}

export async function toSvg(spec: TopLevelSpec, textWidth?: TextWidth): Promise<string> {
  if (textWidth) textWidths.set(spec.config?.font, textWidth);
  // Vega marks the rows that it is given.
  const view = new vega.View(vega.parse(compile(structuredClone(spec)).spec), { renderer: "none" });
  try {
    // To a screen reader a chart is one named picture; the page's tables have its numbers.
    const name = typeof spec.title === "object" ? Object.values(spec.title).flat().join(" ") : spec.title;
    const root = html`<svg role="img" aria-label="${String(name)}"`.text;
    const svg = (await view.toSVG()).replace(/(<g class="[^"]*") role="[^"]*"( aria-[a-z]+="[^"]*")*/g, "$1");
    return root + wellFormed(svg.slice("<svg".length));
  } finally {
    view.finalize();
  }
}
