import { type Estimate, estimateText } from "../metric/statistics.js";

/** "undecided" means that the 95% confidence interval lies on both sides of what the claim needs. */
export type Verdict = "holds" | "fails" | "undecided";

export interface Claim {
  /** What the paper says, with our test of it where its words leave room. */
  readonly claim: string;
  readonly measured: string;
  readonly verdict: Verdict;
}

/** For a fact that no chance bears on. */
export function exactly(isTrue: boolean): Verdict {
  return isTrue ? "holds" : "fails";
}

/** Whether the true value is strictly above the limit. A figure with no value or no interval decides nothing. */
export function above({ mean, ci95 }: Estimate, limit: number): Verdict {
  if (ci95 === null) return "undecided";
  if (mean - ci95 > limit) return "holds";
  return mean + ci95 <= limit ? "fails" : "undecided";
}

export function below({ mean, ci95 }: Estimate, limit: number): Verdict {
  return above({ mean: -mean, ci95 }, -limit);
}

export function near(value: Estimate, target: number, tolerance: number): Verdict {
  return all([above(value, target - tolerance), below(value, target + tolerance)]);
}

/** One part that fails is enough, whatever is known of the others. */
export function all(parts: readonly Verdict[]): Verdict {
  if (parts.includes("fails")) return "fails";
  return parts.includes("undecided") ? "undecided" : "holds";
}

export function not(verdict: Verdict): Verdict {
  return verdict === "undecided" ? verdict : exactly(verdict === "fails");
}

/** Such as "12.0 ±0.4 at 25, 3.5 ±0.2 at 100". */
export function listed(at: readonly number[], valueAt: (x: number) => Estimate): string {
  return at.map((x) => `${estimateText(valueAt(x), 1)} at ${x}`).join(", ");
}
