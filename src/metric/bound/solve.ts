import { type OnProgress, partOf } from "../../runtime/progress.js";
import { candidatesOf, type Model } from "./candidates.js";
import { exactPlacement, isSmall } from "./exact.js";
import { type Placement, type Worth, worthOf } from "./problem.js";
import { mostSavingMs } from "./relaxation.js";
import { searchPlacement } from "./search.js";

interface Solution extends Worth {
  readonly placement: Placement;
  /** Works out a saving that no placement exceeds, which takes longer than finding this one did. */
  mostSavingMs(): number;
}

/** The best placement that can be found. In a small case it is the best there is. */
export function solve(model: Model, onProgress?: OnProgress): Solution {
  const stage = (label: string, from: number, to: number) => (done: number) =>
    partOf(onProgress, from, to)(label, done);
  const { problem, candidates } = candidatesOf(model, stage("choosing contents", 0, 0.1));
  const small = isSmall(problem);
  const placement = small
    ? exactPlacement(problem)
    : searchPlacement(problem, stage("placing copies", 0.1, 0.3));
  const worth = worthOf(problem, placement);
  const { savingMs } = worth;
  // A single store has no other copies to reckon with, so the greedy choice is the best.
  const exact = small || problem.capacities.length === 1;
  return {
    ...worth,
    placement: placement.map((held) =>
      held.map((index) => candidates[index] as number).sort((a, b) => a - b),
    ),
    mostSavingMs: () =>
      exact
        ? savingMs
        : Math.max(savingMs, mostSavingMs(problem, placement, savingMs, stage("lower bound", 0.3, 1))),
  };
}
