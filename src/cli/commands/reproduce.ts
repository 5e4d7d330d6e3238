import type { Figure } from "../../experiment/reproduce/paper.js";
import { reproduce as reproducePaper } from "../../experiment/reproduce/reproduce.js";
import { fixed, print, printJson, table } from "../output.js";
import { withProgress } from "../progress.js";

function figureText({ title, xLabel, digits, x, series }: Figure): string {
  const cell = (values: Figure["series"][number]["values"], i: number): string => {
    const { mean = null, ci95 = null } = values[i] ?? {};
    return fixed(mean, digits) + (ci95 === null ? "" : ` ±${fixed(ci95, digits)}`);
  };
  const rows = x.map((value, i) => [String(value), ...series.map(({ values }) => cell(values, i))]);
  return `${title}\n${table([[xLabel, ...series.map(({ name }) => name)], ...rows], 0)}`;
}

export async function reproduce(paper: string, flags: { quick?: boolean; json?: boolean }): Promise<void> {
  const result = await withProgress((onProgress) =>
    reproducePaper(paper, { quick: flags.quick, onProgress }),
  );
  if (flags.json) {
    printJson(result);
    return;
  }
  const claims = result.claims.flatMap(({ claim, measured, holds }) => [
    [holds ? "holds" : "DOES NOT HOLD", claim],
    ["", `  measured: ${measured}`],
  ]);
  const intervals = result.figures.some(({ series }) =>
    series.some(({ values }) => values.some(({ ci95 }) => ci95 !== null)),
  );
  const head = `${result.title}\n${result.method}${intervals ? " ± is the 95% confidence interval." : ""}`;
  print([head, ...result.figures.map(figureText), table(claims, 2)].join("\n\n"));
}
