import { Heap } from "../../runtime/heap.js";
import { largest } from "./largest.js";
import { type Content, nearestHolder, type Placement, type Problem, type Site } from "./problem.js";

const MOST_PASSES = 30;
/** A swap must gain more than rounding can, or two copies of equal worth might trade places for ever. */
const LEAST_GAIN = 1 + 1e-9;

/** A placement that is being improved. */
class Search {
  readonly placement: Set<number>[];
  private readonly holders: Uint8Array[];
  /** By store and content: what the copy saves, or would save, while all other copies stay. */
  private readonly valuesMs: Float64Array[];
  private readonly rowMs: Float64Array;

  constructor(private readonly problem: Problem) {
    const { capacities, contents } = problem;
    this.placement = capacities.map(() => new Set());
    this.holders = contents.map(() => new Uint8Array(capacities.length));
    this.valuesMs = capacities.map(() => new Float64Array(contents.length));
    this.rowMs = new Float64Array(capacities.length);
    for (const content of contents.keys()) this.revalue(content);
  }

  /** Adds the copy that saves most, until none fits or saves anything. */
  fill(): void {
    const byValue = new Heap<number>();
    for (const content of this.holders.keys()) byValue.add(content, Number.NEGATIVE_INFINITY);
    for (let next = byValue.first; next; next = byValue.first) {
      const content = next.value;
      const store = this.bestVacancy(content);
      const valueMs = this.valuesMs[store]?.[content];
      if (valueMs === undefined) next.cancel();
      // Values only fall as copies are added, so one that is still as queued is the greatest.
      else if (-valueMs > next.priority) next.move(-valueMs);
      else this.set(store, content, 1);
    }
  }

  /** Gives one store the copies that are best beside all the others. Returns whether that changed it. */
  swapAt(store: number): boolean {
    const held = this.placement[store] as Set<number>;
    const valuesMs = (this.valuesMs[store] as Float64Array).slice();
    for (const content of held) (valuesMs[content] as number) *= LEAST_GAIN;
    const best = new Set(largest(valuesMs, this.problem.capacities[store] as number));
    const changed = [...held, ...best].filter((content) => held.has(content) !== best.has(content));
    for (const content of changed) this.set(store, content, best.has(content) ? 1 : 0);
    return changed.length > 0;
  }

  private bestVacancy(content: number): number {
    const { capacities } = this.problem;
    const held = this.holders[content] as Uint8Array;
    let [best, mostMs] = [-1, 0];
    for (let store = 0; store < capacities.length; store++) {
      if (held[store] || this.placement[store]?.size === capacities[store]) continue;
      const valueMs = this.valuesMs[store]?.[content] as number;
      if (valueMs > mostMs) [best, mostMs] = [store, valueMs];
    }
    return best;
  }

  private set(store: number, content: number, held: 0 | 1): void {
    if (held) this.placement[store]?.add(content);
    else this.placement[store]?.delete(content);
    (this.holders[content] as Uint8Array)[store] = held;
    this.revalue(content);
  }

  private revalue(content: number): void {
    const { rowMs } = this;
    const { sites, contents } = this.problem;
    const { shares, originMs } = contents[content] as Content;
    const held = this.holders[content] as Uint8Array;
    rowMs.fill(0);
    for (let at = 0; at < sites.length; at++) {
      const share = shares[at] as number;
      if (share === 0) continue;
      const site = sites[at] as Site;
      const { stores, delaysMs } = site;
      let nearestMs = originMs[at] as number;
      const first = nearestHolder(site, held, nearestMs);
      if (first >= 0) {
        const second = nearestHolder(site, held, nearestMs, first + 1);
        const secondMs = second < 0 ? nearestMs : (delaysMs[second] as number);
        nearestMs = delaysMs[first] as number;
        (rowMs[stores[first] as number] as number) += share * (secondMs - nearestMs);
      }
      for (let rank = 0; rank < stores.length && (delaysMs[rank] as number) < nearestMs; rank++)
        (rowMs[stores[rank] as number] as number) += share * (nearestMs - (delaysMs[rank] as number));
    }
    for (let store = 0; store < rowMs.length; store++)
      (this.valuesMs[store] as Float64Array)[content] = rowMs[store] as number;
  }
}

/** Greedy placement, and then swaps until no store gains by one, or for `MOST_PASSES` passes. */
export function searchPlacement(problem: Problem, onDone: (done: number) => void): Placement {
  const search = new Search(problem);
  search.fill();
  for (let pass = 1, changed = true; changed && pass <= MOST_PASSES; pass++) {
    onDone(1 - 1 / (pass + 1));
    changed = false;
    for (const store of problem.capacities.keys()) if (search.swapAt(store)) changed = true;
  }
  return search.placement.map((held) => [...held]);
}
