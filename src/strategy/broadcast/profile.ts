import { Name } from "../../packet/name.js";
import type { Programme } from "../../packet/programme.js";
import { prefixUris } from "../../table/prefix-map.js";
import type { ThinkTime } from "./think-time.js";

/** One item that may be asked for next: its c_ij and its f_ij. */
export interface Successor {
  readonly item: number;
  readonly chance: number;
  readonly think: ThinkTime;
}

/** What may follow one item. Several items may share a row. */
export class Row {
  /** The successors' items and chances again, for loops that run in every slot. */
  readonly items: Int32Array;
  readonly chances: Float64Array;
  private dense: Float64Array | undefined = undefined;

  constructor(readonly successors: readonly Successor[]) {
    this.items = Int32Array.from(successors, ({ item }) => item);
    this.chances = Float64Array.from(successors, ({ chance }) => chance);
  }

  /** The chances by item, of which there are `count`. `EMPTY_ROW` serves programmes of every size. */
  byItem(count: number): Float64Array {
    if (this.dense?.length !== count) {
      this.dense = new Float64Array(count);
      for (const { item, chance } of this.successors) this.dense[item] = chance;
    }
    return this.dense;
  }
}

export const EMPTY_ROW: Row = new Row([]);

/** What a client knows of its own requests, by the programme's item indices. */
export interface Profile {
  /** Changes whenever anything else here does. */
  readonly version: number;
  /** Requests a slot. */
  readonly rate: number;
  readonly meanThinkSlots: number;
  /** p: the chance that a request which follows from no other is for this item. */
  access(item: number): number;
  /** π: the item's share of all requests in the long run. */
  share(item: number): number;
  row(item: number): Row;
  /** The client asked for `item` at `slot`, `thinkSlots` after it got the item before, if it has got that. */
  asked?(item: number, slot: number, thinkSlots: number | undefined): void;
}

/** Where a client is one request later, if it is at each item with the given chance now. */
export function afterOneRequest(now: Float64Array, rowOf: (item: number) => Row): Float64Array {
  const weights = new Map<Row, number>();
  for (const [item, chance] of now.entries()) {
    if (chance > 0) weights.set(rowOf(item), (weights.get(rowOf(item)) ?? 0) + chance);
  }
  const later = new Float64Array(now.length);
  for (const [{ items, chances }, weight] of weights) {
    for (let i = 0; i < items.length; i++) {
      const item = items[i] as number;
      later[item] = (later[item] as number) + weight * (chances[i] as number);
    }
  }
  return later;
}

export interface AccessProfileInit {
  /** The items' names below the broadcast's prefix. The other fields know them by index. */
  readonly items: readonly string[];
  readonly access: readonly number[];
  readonly rows: readonly Row[];
  /** The chance that a chain of requests ends with each. The next one starts by `access`. */
  readonly end: number;
  readonly rate: number;
}

const MAX_ROUNDS = 1000;

/** A profile that is given. It knows items by name, so it fits any programme. */
export class AccessProfile implements Profile {
  readonly version = 0;
  readonly rate: number;
  private settled: Float64Array | undefined = undefined;
  private thinkSlots: number | undefined = undefined;

  constructor(readonly init: AccessProfileInit) {
    this.rate = init.rate;
  }

  /** The profile of independent requests, in which every item has the same successors. */
  static independent(
    items: readonly string[],
    access: readonly number[],
    rate: number,
    think: ThinkTime,
    end = 0,
  ): AccessProfile {
    const row = new Row(access.map((chance, item) => ({ item, chance, think })));
    return new AccessProfile({ items, access, rows: items.map(() => row), end, rate });
  }

  get meanThinkSlots(): number {
    if (this.thinkSlots === undefined) {
      const means = new Map<Row, number>();
      for (const row of new Set(this.init.rows))
        means.set(
          row,
          row.successors.reduce((sum, { chance, think }) => sum + chance * think.meanSlots, 0),
        );
      let [total, weight] = [0, 0];
      for (const [item, row] of this.init.rows.entries()) {
        total += this.share(item) * (means.get(row) as number);
        if (row.successors.length > 0) weight += this.share(item);
      }
      this.thinkSlots = weight > 0 ? total / weight : 0;
    }
    return this.thinkSlots;
  }

  access(item: number): number {
    return this.init.access[item] as number;
  }

  share(item: number): number {
    this.settled ??= this.settle();
    return this.settled[item] as number;
  }

  row(item: number): Row {
    return this.init.rows[item] as Row;
  }

  /**
   * The same by the programme's indices. A name that is not an item stands for the items below it, as a file does
   * for its segments, and they share its chances. Names that stand for nothing are left out.
   */
  fit({ items }: Programme): AccessProfile {
    const { init } = this;
    if (items.length === init.items.length && items.every((item, i) => item === init.items[i])) return this;
    const own = new Map(init.items.map((name, index) => [`/${name}`, index]));
    const owners = items.map((item) =>
      own.get(prefixUris(Name.from(`/${item}`)).find((uri) => own.has(uri)) ?? ""),
    );
    const parts = init.items.map((): number[] => []);
    for (const [item, owner] of owners.entries()) if (owner !== undefined) parts[owner]?.push(item);
    const spread = (next: Successor): Successor[] =>
      (parts[next.item] as number[]).map((item, _, all) => ({
        ...next,
        item,
        chance: next.chance / all.length,
      }));
    const fitted = new Map(
      Array.from(new Set(init.rows), (row) => [row, new Row(row.successors.flatMap(spread))]),
    );
    return new AccessProfile({
      ...init,
      items,
      access: owners.map((owner) =>
        owner === undefined ? 0 : this.access(owner) / (parts[owner] as number[]).length,
      ),
      rows: owners.map((owner) => (owner === undefined ? EMPTY_ROW : (fitted.get(this.row(owner)) as Row))),
    });
  }

  /** Power iteration. Standing still half of the time makes it converge for a periodic chain too. */
  private settle(): Float64Array {
    const { access, end } = this.init;
    let shares = Float64Array.from(access);
    for (let round = 0, change = 1; round < MAX_ROUNDS && change > 1e-9; round++) {
      const followed = afterOneRequest(shares, (item) => this.row(item)).map((chance) => chance * (1 - end));
      const ended = 1 - followed.reduce((sum, chance) => sum + chance, 0);
      const before = shares;
      shares = before.map(
        (share, item) => (share + (followed[item] as number) + ended * this.access(item)) / 2,
      );
      change = shares.reduce((sum, share, item) => sum + Math.abs(share - (before[item] as number)), 0);
    }
    return shares;
  }
}
