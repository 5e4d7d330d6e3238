import type { Mapping } from "../../input/document.js";
import type { Figure } from "../reproduce/paper.js";
import type { RunResult } from "../results.js";
import type { OnProgress } from "../run.js";

/** Runs a scenario with a `sweep` key on all cores. */
export async function sweep(scenario: Mapping, onProgress: OnProgress | undefined): Promise<RunResult[]> {
  return (await import("../sweep/in-memory.js")).sweepInMemory(scenario, onProgress);
}

/** Reports a part of a job, which starts when the share `from` is done and ends at `to`. */
export function partOf(onProgress: OnProgress | undefined, from: number, to: number): OnProgress {
  return (label, done) => onProgress?.(label, from + (to - from) * done);
}

export function responseOf(run: RunResult | undefined): number {
  return run?.details.responseSlots ?? Number.NaN;
}

export function responseFigure(figure: Pick<Figure, "id" | "title" | "xLabel" | "x" | "series">): Figure {
  return { ...figure, yLabel: "mean response, slots", digits: 1 };
}

/** Such as "12.0 at 25, 3.5 at 100". */
export function listed(values: readonly number[], at: readonly number[]): string {
  return values.map((value, i) => `${value.toFixed(1)} at ${at[i]}`).join(", ");
}
