import { join } from "node:path";
import { writeAtomically } from "../output/folder.js";
import { type Chart, distinct, toSvg } from "./chart.js";
import { type Content, html, Markup, pageHead } from "./html.js";
import type { Printer } from "./print/printer.js";
import type { Table } from "./print/tables.js";

const STYLE = new Markup(`
body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; background: white; max-width: 1240px; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; line-height: 1.25; margin-bottom: .3rem; overflow-wrap: anywhere; }
h2 { font-size: 1.2rem; margin-top: 2.2rem; border-bottom: 1px solid #ddd; }
.charts { display: flex; flex-wrap: wrap; gap: 1.5rem 2rem; }
figure { margin: 0; max-width: 100%; break-inside: avoid; }
figure svg { display: block; max-width: 100%; height: auto; }
figcaption { font-size: 13px; color: #555; padding: 0 10px; contain: inline-size; }
.scroll, pre { overflow-x: auto; }
pre { background: #f5f5f5; padding: .8rem 1rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin-bottom: 1rem; }
caption { text-align: left; font-weight: 600; white-space: nowrap; }
th, td { padding: .2rem .8rem; border-bottom: 1px solid #e4e4e4; text-align: left; vertical-align: top; }
.number { text-align: right; white-space: nowrap; }
.warning { background: #fff4d6; border-left: 4px solid #e69f00; padding: .4rem .8rem .4rem 1.8rem; overflow-wrap: anywhere; }
`);

/** A header row, then the rest. The first `textColumns` align left, and the others right. */
export function tableOf(
  rows: readonly (readonly Content[])[],
  textColumns: number,
  caption?: string,
): Markup {
  const [header = [], ...body] = rows;
  const align = (i: number): Content => i >= textColumns && html` class="number"`;
  return html`<div class="scroll"><table>${caption && html`<caption>${caption}</caption>`}
<thead><tr>${header.map((cell, i) => html`<th${align(i)}>${cell}</th>`)}</tr></thead>
<tbody>${body.map((row) => html`<tr>${row.map((cell, i) => html`<td${align(i)}>${cell}</td>`)}</tr>\n`)}</tbody>
</table></div>`;
}

interface Page {
  /** The file's name, without ".html". */
  readonly name: string;
  readonly title: string;
  readonly above: Content;
  readonly charts: readonly Chart[];
  readonly below: Content;
  /** Those that a paper may want. */
  readonly tables?: readonly Table[];
}

/**
 * Writes the page, and each chart as SVG and as Vega-Lite. The page holds its charts ready drawn, so it
 * needs no script and no other file. Returns the paths of the page, the SVG files and what the printer wrote.
 */
export async function writePage(
  folder: string,
  { name, title, above, charts, below, tables = [] }: Page,
  printer?: Printer,
): Promise<string[]> {
  const files = [join(folder, `${name}.html`)];
  const figures: Markup[] = [];
  for (const { id, caption, spec } of charts) {
    const svg = await toSvg(spec);
    files.push(join(folder, `${id}.svg`));
    writeAtomically(join(folder, `${id}.svg`), `${svg}\n`);
    writeAtomically(join(folder, `${id}.vl.json`), `${JSON.stringify(spec)}\n`);
    figures.push(html`<figure id="${id}">${new Markup(svg)}<figcaption>${caption}</figcaption></figure>\n`);
  }
  const page = html`${pageHead(title, STYLE)}
<body>
<h1>${title}</h1>
${above}
<h2>Charts</h2>
<div class="charts">${figures}</div>
${below}
</body>
</html>
`;
  writeAtomically(join(folder, `${name}.html`), page.text);
  for (const chart of charts) files.push(...((await printer?.chart(folder, chart)) ?? []));
  for (const table of tables) files.push(...(printer?.table(folder, table) ?? []));
  return distinct(files);
}
