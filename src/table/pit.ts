import type { Name } from "../packet/name.js";
import type { Interest, NackReason } from "../packet/packets.js";
import { Heap, type HeapItem } from "../runtime/heap.js";
import { EMPTY } from "./lists.js";
import { NameMap } from "./name-map.js";
import { prefixUris } from "./prefix-map.js";

/** A face that waits for the Data. */
export interface InRecord<Face> {
  readonly face: Face;
  /** The latest Interest from this face. */
  readonly interest: Interest;
  readonly arrivedAtMs: number;
}

/** A face that was asked for the Data. */
export interface OutRecord<Face> {
  readonly face: Face;
  /** The latest Interest sent on this face. */
  interest: Interest;
  sentAtMs: number;
  /** How many Interests were sent on this face. */
  tries: number;
  /** Set if the latest one was refused. */
  nack: NackReason | undefined;
}

function without<Item extends { readonly face: unknown }>(records: readonly Item[], face: unknown): Item[] {
  const others: Item[] = EMPTY.slice();
  for (const record of records) if (record.face !== face) others.push(record);
  return others;
}

/** A request that waits at a router. */
export class PitEntry<Face> implements HeapItem {
  readonly name: Name;
  /** The latest Interest to arrive, and its face. */
  interest: Interest;
  face: Face;
  /** These lists are replaced, never changed, so it is safe to reply while looping over one. */
  inRecords: readonly InRecord<Face>[];
  outRecords: readonly OutRecord<Face>[] = EMPTY;
  /** How many retransmissions have been passed to the strategy. */
  retransmissions = 0;
  /** The strategy's own. */
  note: unknown = undefined;
  /** Whether it is in the PIT. */
  listed = false;
  /** A list of just this entry, which is what most lookups by name return. */
  readonly alone: readonly PitEntry<Face>[] = [this];
  priority = 0;
  ticket = 0;
  heapIndex = -1;

  constructor(interest: Interest, face: Face, nowMs: number) {
    this.name = interest.name;
    this.interest = interest;
    this.face = face;
    this.inRecords = [{ face, interest, arrivedAtMs: nowMs }];
  }

  inRecord(face: Face): InRecord<Face> | undefined {
    for (const record of this.inRecords) if (record.face === face) return record;
    return undefined;
  }

  outRecord(face: Face): OutRecord<Face> | undefined {
    for (const record of this.outRecords) if (record.face === face) return record;
    return undefined;
  }

  /**
   * Whether some face that was asked may still answer. One that has been silent since before another refused
   * for congestion does not count: retransmissions would keep such entries for ever, each filling the PIT that
   * the other needs.
   */
  get awaitsAnswer(): boolean {
    let openAtMs = Number.NEGATIVE_INFINITY;
    let congestedAtMs = Number.MIN_SAFE_INTEGER;
    for (const { nack, sentAtMs } of this.outRecords) {
      if (nack === undefined) openAtMs = Math.max(openAtMs, sentAtMs);
      else if (nack === "congestion") congestedAtMs = Math.max(congestedAtMs, sentAtMs);
    }
    return openAtMs >= congestedAtMs;
  }

  /** When the last in-record runs out. */
  get expiresAtMs(): number {
    let latest = Number.NEGATIVE_INFINITY;
    for (const record of this.inRecords) latest = Math.max(latest, expiryOf(record));
    return latest;
  }

  addInRecord(interest: Interest, face: Face, nowMs: number): void {
    this.interest = interest;
    this.face = face;
    this.removeInRecord(face);
    this.inRecords = [...this.inRecords, { face, interest, arrivedAtMs: nowMs }];
  }

  removeInRecord(face: Face): void {
    const records = this.inRecords;
    const alone = records.length === 1 && records[0]?.face === face;
    this.inRecords = alone ? EMPTY : without(records, face);
  }

  addOutRecord(interest: Interest, face: Face, nowMs: number): void {
    const known = this.outRecord(face);
    if (known) {
      Object.assign(known, { interest, sentAtMs: nowMs, tries: known.tries + 1, nack: undefined });
      return;
    }
    const record = { face, interest, sentAtMs: nowMs, tries: 1, nack: undefined };
    this.outRecords = this.outRecords.length === 0 ? [record] : [...this.outRecords, record];
  }

  removeOutRecord(face: Face): void {
    this.outRecords = without(this.outRecords, face);
  }
}

export function expiryOf(record: InRecord<unknown>): number {
  return record.arrivedAtMs + record.interest.lifetimeMs;
}

function hasSelectors(interest: Interest): boolean {
  return interest.canBePrefix || interest.mustBeFresh;
}

/** A canonical URI holds no space, so these suffixes cannot collide with a name. */
function keyOf({ name, canBePrefix, mustBeFresh }: Interest): string {
  return `${name.uri} ${canBePrefix ? "P" : ""}${mustBeFresh ? "F" : ""}`;
}

/** Nearly all entries are answered long before they expire, so only those this near to it are kept sorted. */
const HORIZON_MS = 1000;

/** The Pending Interest Table, keyed by name, CanBePrefix and MustBeFresh. */
export class Pit<Face> {
  private readonly plain = new NameMap<PitEntry<Face>>();
  private withSelectors: Map<string, PitEntry<Face>> | undefined = undefined;
  /** The entries that expire by `horizonMs`. None of the others expires before `beyondMs`. */
  private readonly expiring = new Heap<PitEntry<Face>>();
  private horizonMs = Number.NEGATIVE_INFINITY;
  private beyondMs = Number.POSITIVE_INFINITY;
  size = 0;

  constructor(readonly capacity: number) {}

  /** The entry that this Interest would join. */
  find(interest: Interest): PitEntry<Face> | undefined {
    return hasSelectors(interest) ? this.withSelectors?.get(keyOf(interest)) : this.plain.get(interest.name);
  }

  /** The entries that Data of this name satisfies. */
  match(name: Name): readonly PitEntry<Face>[] {
    const found = this.plain.get(name)?.alone ?? EMPTY;
    return this.size === this.plain.size ? found : [...found, ...this.matchWithSelectors(name)];
  }

  has(entry: PitEntry<Face>): boolean {
    return entry.listed;
  }

  /** Adds the entry, or notes its new expiry. Returns false if the table is full. */
  keep(entry: PitEntry<Face>): boolean {
    if (!entry.listed) {
      if (this.size >= this.capacity) return false;
      this.size++;
      entry.listed = true;
      if (hasSelectors(entry.interest))
        this.withSelectors = (this.withSelectors ?? new Map()).set(keyOf(entry.interest), entry);
      else this.plain.add(entry);
    }
    this.sort(entry);
    return true;
  }

  remove(entry: PitEntry<Face>): void {
    if (!entry.listed) return;
    this.size--;
    entry.listed = false;
    if (entry.heapIndex >= 0) this.expiring.remove(entry);
    if (hasSelectors(entry.interest)) this.withSelectors?.delete(keyOf(entry.interest));
    else this.plain.delete(entry);
  }

  /** No entry expires before this time. */
  get nextExpiryMs(): number {
    return this.expiring.peek()?.priority ?? this.beyondMs;
  }

  /** The entry that expired first, if any has by now. */
  expired(nowMs: number): PitEntry<Face> | undefined {
    if (this.beyondMs <= nowMs) {
      this.horizonMs = nowMs + HORIZON_MS;
      this.beyondMs = Number.POSITIVE_INFINITY;
      for (const entry of this.entries()) if (entry.heapIndex < 0) this.sort(entry);
    }
    return this.nextExpiryMs <= nowMs ? this.expiring.peek() : undefined;
  }

  entries(): PitEntry<Face>[] {
    return [...this.plain.values(), ...(this.withSelectors?.values() ?? [])];
  }

  private sort(entry: PitEntry<Face>): void {
    const { expiresAtMs } = entry;
    if (expiresAtMs <= this.horizonMs) {
      this.expiring.set(entry, expiresAtMs);
      return;
    }
    if (entry.heapIndex >= 0) this.expiring.remove(entry);
    if (expiresAtMs < this.beyondMs) this.beyondMs = expiresAtMs;
  }

  private matchWithSelectors(name: Name): PitEntry<Face>[] {
    const keys = [`${name.uri} F`, ...prefixUris(name).flatMap((uri) => [`${uri} P`, `${uri} PF`])];
    return keys.flatMap((key) => this.withSelectors?.get(key) ?? []);
  }
}
