export interface Estimate {
  readonly mean: number;
  /** Half the width of the 95% confidence interval, by Student's t; null for a single value. */
  readonly ci95: number | null;
}

/** P(|T| < t) for whole degrees of freedom, where `angle` is atan(t / √freedom). The series is finite. */
function centralProbability(angle: number, freedom: number): number {
  const odd = freedom % 2;
  let term = odd ? Math.cos(angle) : 1;
  let sum = 0;
  for (let power = odd; power <= freedom - 2; power += 2) {
    sum += term;
    term *= ((power + 1) / (power + 2)) * Math.cos(angle) ** 2;
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

function studentT975(freedom: number): number {
  let [low, high] = [0, Math.PI / 2];
  for (let i = 0; i < 50; i++) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, freedom) < 0.95) low = middle;
    else high = middle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

export function sumOf(values: Iterable<number>): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}

/** The mean, and the sum of the squared distances from it. */
export function spreadOf(values: readonly number[]): { mean: number; squares: number } {
  // Summing the differences from one value keeps the mean of equal values exact, and their spread at 0.
  const origin = values.find(Number.isFinite) ?? 0;
  const mean = origin + values.reduce((sum, value) => sum + (value - origin), 0) / values.length;
  return { mean, squares: values.reduce((sum, value) => sum + (value - mean) ** 2, 0) };
}

export function estimate(values: readonly number[]): Estimate {
  const n = values.length;
  const { mean, squares } = spreadOf(values);
  return { mean, ci95: n < 2 ? null : studentT975(n - 1) * Math.sqrt(squares / (n - 1) / n) };
}

/** The estimate from the values that there are, or null if there is none. */
export function estimateOfKnown(values: readonly (number | null | undefined)[]): Estimate | null {
  const known = values.filter((value) => typeof value === "number");
  return known.length > 0 ? estimate(known) : null;
}

/** Such as "0.401 ±0.003". */
export function estimateText(value: Estimate | null | undefined, digits: number): string {
  if (!value || !Number.isFinite(value.mean)) return "-";
  return value.mean.toFixed(digits) + (value.ci95 === null ? "" : ` ±${value.ci95.toFixed(digits)}`);
}
