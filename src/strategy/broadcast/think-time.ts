import type { Random } from "../../runtime/random.js";

/** How many slots pass between getting one item and asking for the next. */
export interface ThinkTime {
  readonly meanSlots: number;
  /** F: the chance that it is at most `slots`. */
  cdf(slots: number): number;
  /** H: the integral of F up to `slots`. It is exactly 0 wherever F is. */
  cdfIntegral(slots: number): number;
  sample(random: Random): number;
}

/** The RIB-PT paper's equation 6. */
export class Triangular implements ThinkTime {
  constructor(
    readonly meanSlots: number,
    private readonly spread: number,
  ) {}

  cdf(slots: number): number {
    const x = (slots - this.meanSlots) / this.spread;
    if (x <= 0) return x <= -1 ? 0 : (1 + x) ** 2 / 2;
    return x >= 1 ? 1 : 1 - (1 - x) ** 2 / 2;
  }

  cdfIntegral(slots: number): number {
    const past = slots - this.meanSlots;
    const corner = Math.max(0, 1 - Math.abs(past) / this.spread);
    return Math.max(0, past) + (this.spread * corner * corner * corner) / 6;
  }

  sample(random: Random): number {
    return this.meanSlots + this.spread * (random.float() - random.float());
  }
}

export class Exponential implements ThinkTime {
  constructor(readonly meanSlots: number) {}

  cdf(slots: number): number {
    return slots <= 0 ? 0 : -Math.expm1(-slots / this.meanSlots);
  }

  cdfIntegral(slots: number): number {
    return slots <= 0 ? 0 : slots - this.meanSlots * this.cdf(slots);
  }

  sample(random: Random): number {
    return random.exponential(this.meanSlots);
  }
}

/** Uniform within each bin, which comes as close as wanted to any distribution. A bin may have no width. */
export class Histogram implements ThinkTime {
  meanSlots = 0;
  /** F and H at each edge. */
  private readonly shares = [0];
  private readonly areas = [0];

  /** Bin i runs from `edges[i]` to `edges[i + 1]`. */
  constructor(
    private readonly edges: readonly number[],
    weights: readonly number[],
  ) {
    this.weigh(weights);
  }

  /** Replaces the bins' weights, which need not add up to 1. */
  weigh(weights: readonly number[]): void {
    const { edges, shares, areas } = this;
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    let seen = 0;
    for (const [bin, weight] of weights.entries()) {
      seen += weight;
      shares[bin + 1] = seen / total;
      const width = (edges[bin + 1] as number) - (edges[bin] as number);
      areas[bin + 1] = (areas[bin] as number) + (width * ((shares[bin] as number) + seen / total)) / 2;
    }
    this.meanSlots = (edges.at(-1) as number) - (areas.at(-1) as number);
  }

  cdf(slots: number): number {
    return interpolate(this.edges, this.shares, slots);
  }

  cdfIntegral(slots: number): number {
    const bin = lastAtMost(this.edges, slots);
    if (bin < 0) return 0;
    const width = slots - (this.edges[bin] as number);
    return (this.areas[bin] as number) + (width * ((this.shares[bin] as number) + this.cdf(slots))) / 2;
  }

  sample(random: Random): number {
    return interpolate(this.shares, this.edges, random.float());
  }
}

/** The index of the last of the rising `values` that is at most `limit`, or -1. */
export function lastAtMost(values: readonly number[], limit: number): number {
  let low = -1;
  for (let high = values.length; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if ((values[middle] as number) <= limit) low = middle;
    else high = middle;
  }
  return low;
}

/** The height at `x` of the line through the points, which is level beyond its ends. */
function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  const i = lastAtMost(xs, x);
  if (i < 0 || i === xs.length - 1) return ys[Math.max(i, 0)] as number;
  const left = xs[i] as number;
  const base = ys[i] as number;
  return base + (((ys[i + 1] as number) - base) * (x - left)) / ((xs[i + 1] as number) - left);
}
