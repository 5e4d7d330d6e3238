import { join } from "node:path";
import { writeAtomically } from "../../output/folder.js";
import { InputError, quote, unknownName } from "../../runtime/errors.js";
import { listed } from "../../runtime/text.js";
import { type Chart, distinct } from "../chart.js";
import { Labels } from "../labels.js";
import { type Figure, type FigureStyle, figureOf, TEXT_PT, WIDTHS_PT } from "./figure.js";
import type { PrintFont } from "./font.js";
import { needsUnicodeTex, type Table, toLatex, toMarkdown } from "./tables.js";

/** Each library is loaded only if its format is asked for. */
const FIGURES = {
  pdf: async (figure: Figure, font: PrintFont) => (await import("./pdf.js")).toPdf(figure, font),
  png: async (figure: Figure, font: PrintFont) => (await import("./png.js")).toPng(figure, font),
  svg: async ({ svg }: Figure) => `${svg}\n`,
};
const TABLES = { tex: toLatex, md: toMarkdown };
const FORMATS = [...Object.keys(FIGURES), ...Object.keys(TABLES), "html"];
const ALIASES = new Map(Object.entries({ latex: "tex", markdown: "md" }));
const POINTS = { pt: 1, in: 72, mm: 72 / 25.4, cm: 72 / 2.54 };

/** The flags of `report` and `reproduce`, as they were typed. */
export interface PrintOptions {
  /** Each is a format, or several with commas between them. */
  readonly format?: readonly string[] | undefined;
  readonly width?: string | undefined;
  /** Each is NAME=TEXT. */
  readonly label?: readonly string[] | undefined;
  readonly font?: string | undefined;
  /** False leaves the warnings out of the figures. */
  readonly warnings?: boolean | undefined;
}

function parseFormat(text: string): string {
  const name = text.trim().toLowerCase();
  const format = ALIASES.get(name) ?? name;
  if (FORMATS.includes(format)) return format;
  throw new InputError(unknownName("format", text, FORMATS), { file: "--format" });
}

function parseWidthPt(text: string): number {
  if (text === "column" || text === "page") return WIDTHS_PT[text];
  const [, amount, unit] = /^(\d*\.?\d+) ?(pt|in|mm|cm)$/.exec(text) ?? [];
  const widthPt = Number(amount) * POINTS[unit as keyof typeof POINTS];
  if (widthPt >= 100 && widthPt <= 1440) return Number(widthPt.toFixed(2));
  const reason = `${quote(text)} is not column, page, or a length from 100pt to 20in, such as 84mm or 3.3in`;
  throw new InputError(reason, { file: "--width" });
}

function textsOf(svg: string): string[] {
  const texts = Array.from(svg.matchAll(/<(?:text|tspan)\b[^>]*>([^<]+)/g), ([, text = ""]) => text);
  return texts.map((text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&"));
}

/** Writes charts and tables in the formats for a paper, and gathers what their user must be told. */
export class Printer {
  private readonly said: string[] = [];
  private readonly undrawn = new Set<string>();
  private readonly unset = new Set<string>();

  private constructor(
    readonly labels: Labels,
    private readonly formats: readonly string[],
    private readonly style: FigureStyle | undefined,
  ) {}

  /** Refuses wrong options at once, before the work of making what they would print. */
  static async open({
    format = [],
    width,
    label = [],
    font,
    warnings = true,
  }: PrintOptions = {}): Promise<Printer> {
    const formats = format
      .flatMap((list) => list.split(","))
      .map(parseFormat)
      .filter((name) => name !== "html");
    const labels = new Labels(label, formats.length + label.length > 0);
    const widthPt = width === undefined ? undefined : parseWidthPt(width);
    if (formats.some((name) => name in FIGURES)) {
      const { PrintFont } = await import("./font.js");
      return new Printer(labels, formats, { font: new PrintFont(font), widthPt, warnings });
    }
    const idle =
      (width !== undefined && "--width") ||
      (font !== undefined && "--font") ||
      (!warnings && "--no-warnings");
    if (idle) throw new InputError("needs --format pdf, png or svg", { file: idle });
    return new Printer(labels, formats, undefined);
  }

  private asked<Writer>(writers: Record<string, Writer>): [string, Writer][] {
    return Object.entries(writers).filter(([format]) => this.formats.includes(format));
  }

  /** Returns the files written, as `table` does. */
  async chart(folder: string, { id, spec, cut }: Chart): Promise<string[]> {
    if (!this.style) return [];
    const { font } = this.style;
    const figure = await figureOf(spec, this.style);
    if (cut) this.said.push(`${id}: ${cut}`);
    if (figure.textPt < 0.9 * TEXT_PT)
      this.said.push(
        `${id}: its text shrank to ${figure.textPt.toFixed(1)} pt to fit; shorten it with --label, or give a larger --width`,
      );
    const files: string[] = [];
    for (const [format, write] of this.asked(FIGURES)) {
      const file = join(folder, `${id}.${format}`);
      writeAtomically(file, await write(figure, font));
      files.push(file);
      // An SVG file is drawn in its viewer's fonts.
      if (format !== "svg")
        for (const text of textsOf(figure.svg)) if (font.lacks(text)) this.undrawn.add(text);
    }
    return files;
  }

  table(folder: string, table: Table): string[] {
    if (this.formats.includes("tex"))
      for (const text of table.rows.flat()) if (needsUnicodeTex(text)) this.unset.add(text);
    return this.asked(TABLES).map(([format, write]) => {
      const file = join(folder, `${table.id}.${format}`);
      writeAtomically(file, write(table));
      return file;
    });
  }

  /** Ask after writing. */
  notices(): string[] {
    return distinct([
      ...this.said,
      ...this.labels.notices(),
      this.undrawn.size > 0 &&
        `the font ${this.style?.font.family} lacks characters of ${listed([...this.undrawn])}, which are drawn as boxes; give another font with --font, or other text with --label`,
      this.unset.size > 0 &&
        `pdfLaTeX may lack characters of ${listed([...this.unset])}; use LuaLaTeX or XeLaTeX with a font that has them, or give other text with --label`,
    ]).filter((notice) => notice !== false);
  }
}
