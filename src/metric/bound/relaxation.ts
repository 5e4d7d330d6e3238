import { sumOf } from "../statistics.js";
import { sumOfLargest } from "./largest.js";
import {
  type Content,
  holdersOf,
  nearestHolder,
  type Placement,
  type Problem,
  type Site,
} from "./problem.js";

const MOST_ROUNDS = 300;
/** Counted in looks at a store, not in time, so that every machine gives the same figure. */
const MOST_WORK = 3e9;
const ROUNDS_PER_BOUND = 10;
const CLOSE_ENOUGH = 1e-5;

/**
 * The Lagrangian relaxation of "each request has one server". Each site offers a price for each content, as a
 * delay. A store earns what it undercuts the prices by, and keeps the contents that earn most. Whatever the prices,
 * no placement saves more than the stores earn plus what the prices are below the origins' delays.
 *
 * Plain subgradient steps swing, because a store takes a content whole or not at all. So stores hold fractions
 * here, which follow the earnings while the prices follow the fractions.
 */
class Relaxation {
  work = 0;
  /** By content and site. */
  private readonly pricesMs: Float64Array[];
  /** By store and content, as are the next three. */
  private readonly earningsMs: Float64Array[];
  private readonly fractions: Float64Array[];
  /** Where the fractions are heading: the last step, taken twice. */
  private readonly forecasts: Float64Array[];
  /** How far a fraction moves for each millisecond that it earns above the rent. */
  private readonly paces: Float64Array[];
  /** By store: the earnings at which a content just keeps its fraction. */
  private readonly rentsMs: Float64Array;
  /** By content: what its prices are below its origin's delays. */
  private readonly discountsMs: Float64Array;
  private readonly row: { forecasts: Float64Array; earningsMs: Float64Array; shares: Float64Array };

  constructor(
    private readonly problem: Problem,
    start: Placement,
    private readonly stepMs: number,
  ) {
    const { capacities, contents, sites } = problem;
    const table = (): Float64Array[] => capacities.map(() => new Float64Array(contents.length));
    const row = (): Float64Array => new Float64Array(capacities.length);
    [this.earningsMs, this.fractions, this.paces] = [table(), table(), table()];
    for (const [store, held] of start.entries())
      for (const content of held) (this.fractions[store] as Float64Array)[content] = 1;
    this.forecasts = this.fractions.map((fractions) => fractions.slice());
    this.rentsMs = row();
    this.discountsMs = new Float64Array(contents.length);
    this.row = { forecasts: row(), earningsMs: row(), shares: row() };
    this.pricesMs = holdersOf(problem, start).map((held, content) =>
      (contents[content] as Content).originMs.map((originMs, at) => {
        const site = sites[at] as Site;
        const first = nearestHolder(site, held, originMs);
        if (first < 0) return originMs;
        const second = site.delaysMs[nearestHolder(site, held, originMs, first + 1)] ?? originMs;
        return ((site.delaysMs[first] as number) + second) / 2;
      }),
    );
    for (const content of contents.keys()) this.reprice(content, true);
  }

  mostSavingMs(): number {
    const { capacities } = this.problem;
    const earned = this.earningsMs.map((earningsMs, at) =>
      sumOfLargest(earningsMs, capacities[at] as number),
    );
    return sumOf(this.discountsMs) + sumOf(earned);
  }

  step(): void {
    const { capacities, contents } = this.problem;
    for (const store of capacities.keys()) this.refill(store);
    for (const content of contents.keys()) this.reprice(content, false);
  }

  /** Moves a store's fractions towards what earns most, at the rent that just fills it. */
  private refill(store: number): void {
    const fractions = this.fractions[store] as Float64Array;
    const forecasts = this.forecasts[store] as Float64Array;
    const earningsMs = this.earningsMs[store] as Float64Array;
    const paces = this.paces[store] as Float64Array;
    let rentMs = this.rentsMs[store] as number;
    let [lowMs, highMs] = [0, Number.POSITIVE_INFINITY];
    // Newton's method, kept between the rents that were too low and too high.
    for (let tries = 0; tries < 30; tries++) {
      let excess = -(this.problem.capacities[store] as number);
      let slope = 0;
      for (let content = 0; content < fractions.length; content++) {
        const pace = paces[content] as number;
        const moved = (fractions[content] as number) + pace * ((earningsMs[content] as number) - rentMs);
        forecasts[content] = moved <= 0 ? 0 : Math.min(moved, 1);
        excess += forecasts[content] as number;
        if (moved > 0 && moved < 1) slope += pace;
      }
      this.work += fractions.length;
      if (Math.abs(excess) < 1e-3 || (excess < 0 && rentMs === 0)) break;
      if (excess > 0) lowMs = rentMs;
      else highMs = rentMs;
      rentMs += excess / slope;
      if (!(rentMs > lowMs && rentMs < highMs))
        rentMs = Number.isFinite(highMs) ? (lowMs + highMs) / 2 : 2 * lowMs || sumOfLargest(earningsMs, 1);
    }
    this.rentsMs[store] = rentMs;
    for (let content = 0; content < fractions.length; content++) {
      const moved = forecasts[content] as number;
      forecasts[content] = 2 * moved - (fractions[content] as number);
      fractions[content] = moved;
    }
  }

  /** Raises a price if less than one whole copy undercuts it, and lowers it if more do. */
  private reprice(content: number, first: boolean): void {
    const { sites, contents } = this.problem;
    const { forecasts, earningsMs, shares: reached } = this.row;
    let stored = false;
    for (let store = 0; store < forecasts.length; store++) {
      forecasts[store] = (this.forecasts[store] as Float64Array)[content] as number;
      if (forecasts[store] !== 0) stored = true;
    }
    this.work += forecasts.length;
    if (!first && !stored && this.discountsMs[content] === 0) return;

    const { shares, originMs } = contents[content] as Content;
    const pricesMs = this.pricesMs[content] as Float64Array;
    let [discountMs, leastShare] = [0, 1];
    earningsMs.fill(0);
    reached.fill(0);
    for (let at = 0; at < sites.length; at++) {
      const share = shares[at] as number;
      if (share === 0) continue;
      const { stores, delaysMs } = sites[at] as Site;
      const [oldMs, mostMs] = [pricesMs[at] as number, originMs[at] as number];
      let priceMs = oldMs;
      if (!first) {
        let near = 0;
        while (near < stores.length && (delaysMs[near] as number) <= oldMs) near++;
        const stepMs = this.stepMs / Math.max(1, near);
        priceMs += stepMs;
        for (
          let rank = 0;
          rank < stores.length && (delaysMs[rank] as number) < Math.min(priceMs, mostMs);
          rank++
        ) {
          const lowerMs = priceMs - stepMs * (forecasts[stores[rank] as number] as number);
          priceMs = Math.max(lowerMs, delaysMs[rank] as number);
        }
        priceMs = Math.min(priceMs, mostMs);
        pricesMs[at] = priceMs;
      }
      let rank = 0;
      for (; rank < stores.length && (delaysMs[rank] as number) <= priceMs; rank++) {
        const store = stores[rank] as number;
        (earningsMs[store] as number) += share * (priceMs - (delaysMs[rank] as number));
        (reached[store] as number) += share;
      }
      this.work += 2 * rank + 4;
      discountMs += share * (mostMs - priceMs);
      leastShare = Math.min(leastShare, share);
    }
    this.discountsMs[content] = discountMs;
    for (let store = 0; store < forecasts.length; store++) {
      (this.earningsMs[store] as Float64Array)[content] = earningsMs[store] as number;
      (this.paces[store] as Float64Array)[content] =
        1 / (this.stepMs * Math.max(leastShare, reached[store] as number));
    }
  }
}

/** A saving that no placement exceeds. `start` is the best one known, and saves `savingMs`. */
export function mostSavingMs(
  problem: Problem,
  start: Placement,
  savingMs: number,
  onDone: (done: number) => void,
): number {
  const delaysMs = problem.sites.flatMap((site) => [...site.delaysMs.filter(Number.isFinite)]);
  // Any step gives a true bound. One of about the distance between stores gives a close one soonest.
  const relaxation = new Relaxation(problem, start, (2 * sumOf(delaysMs)) / delaysMs.length || 1);
  let mostMs = relaxation.mostSavingMs();
  for (let round = 1, done = 0; done < 1 && mostMs > savingMs * (1 + CLOSE_ENOUGH); round++) {
    relaxation.step();
    done = Math.min(1, Math.max(round / MOST_ROUNDS, relaxation.work / MOST_WORK));
    if (round % ROUNDS_PER_BOUND === 0 || done === 1) mostMs = Math.min(mostMs, relaxation.mostSavingMs());
    onDone(done);
  }
  return mostMs;
}
