import { InputError, quote } from "../runtime/errors.js";
import { Name, type NameLike } from "./name.js";

export const MAX_ITEMS = 10_000;
export const MAX_SLOTS = 1_000_000;

export interface ProgrammeInit {
  readonly prefix: NameLike;
  /** The items' names below the prefix, such as "7" or "news/today". */
  readonly items: readonly string[];
  /** One cycle: for each slot, an index into `items`. */
  readonly order: readonly number[];
  readonly slotMs: number;
}

/** The one spelling of an item's name below its prefix. */
export function canonicalItem(item: string | number): string {
  const { uri } = Name.from(`/${item}`);
  if (uri === "/") throw new InputError("an item needs a name");
  return uri.slice(1);
}

/** Call this before building, so that a programme that is too large is refused at once. */
export function checkProgrammeSize(items: number, slots: number): void {
  if (items > MAX_ITEMS) throw new InputError(`a programme has at most ${MAX_ITEMS} items, not ${items}`);
  if (slots > MAX_SLOTS) throw new InputError(`a cycle has at most ${MAX_SLOTS} slots, not ${slots}`);
}

/** What a broadcaster sends, one item a slot, over and over. Slots count from 0, and items are known by index. */
export class Programme {
  readonly prefix: Name;
  readonly items: readonly string[];
  readonly names: readonly Name[];
  readonly order: readonly number[];
  readonly slotMs: number;
  private readonly indices = new Map<string, number>();
  /** Each item's places in the cycle, in order. */
  private readonly places: number[][];
  /** For each place, the slots until its item comes again. */
  private readonly gaps: Uint32Array;
  private readonly periods: Float64Array;

  /** Throws an InputError if the programme makes no sense. */
  constructor({ prefix, items, order, slotMs }: ProgrammeInit) {
    checkProgrammeSize(items.length, order.length);
    if (items.length === 0) throw new InputError("a programme needs at least one item");
    if (!(slotMs > 0 && Number.isFinite(slotMs))) throw new InputError(`a slot cannot last ${slotMs} ms`);
    this.prefix = Name.from(prefix);
    this.items = items.map(canonicalItem);
    this.order = [...order];
    this.slotMs = slotMs;
    const stem = this.prefix.length === 0 ? "" : this.prefix.uri;
    this.names = this.items.map((item, index) => {
      const name = Name.from(`${stem}/${item}`);
      if (this.indices.has(name.uri)) throw new InputError(`item ${quote(item)} is listed twice`);
      this.indices.set(name.uri, index);
      return name;
    });
    this.places = items.map(() => []);
    for (const [place, item] of order.entries()) {
      const places = this.places[item];
      if (!places)
        throw new InputError(
          `slot ${place} holds item ${item}, but they count from 0 to ${items.length - 1}`,
        );
      places.push(place);
    }
    this.periods = Float64Array.from(this.places, (places) => order.length / places.length);
    this.gaps = new Uint32Array(order.length);
    for (const [item, places] of this.places.entries()) {
      if (places.length === 0) throw new InputError(`item ${quote(items[item] ?? "")} is never on air`);
      const wrapped = (places[0] as number) + order.length;
      for (const [i, place] of places.entries()) this.gaps[place] = (places[i + 1] ?? wrapped) - place;
    }
  }

  get cycleSlots(): number {
    return this.order.length;
  }

  indexOf(name: Name): number | undefined {
    return this.indices.get(name.uri);
  }

  itemAt(slot: number): number {
    return this.order[slot % this.order.length] as number;
  }

  /** The slots until the item of this slot is on air again. */
  gapAt(slot: number): number {
    return this.gaps[slot % this.order.length] as number;
  }

  /** The mean number of slots between the item's broadcasts. */
  periodSlots(item: number): number {
    return this.periods[item] as number;
  }

  /** The item's first slot after `slot`, which may have a fraction. */
  slotAfter(item: number, slot: number): number {
    const start = Math.floor(slot / this.cycleSlots) * this.cycleSlots;
    const places = this.places[item] as number[];
    return start + (places.find((place) => start + place > slot) ?? (places[0] as number) + this.cycleSlots);
  }
}
