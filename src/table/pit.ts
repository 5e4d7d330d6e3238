import type { Name } from "../packet/name.js";
import type { Interest, NackReason } from "../packet/packets.js";
import { Heap, type HeapItem } from "../runtime/heap.js";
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

const NO_RECORDS: readonly never[] = [];

/** A request that waits at a router. */
export class PitEntry<Face> implements HeapItem {
  readonly name: Name;
  /** The latest Interest to arrive, and its face. */
  interest: Interest;
  face: Face;
  /** These lists are replaced, never changed, so it is safe to reply while looping over one. */
  inRecords: readonly InRecord<Face>[];
  outRecords: readonly OutRecord<Face>[] = NO_RECORDS;
  /** How many retransmissions have been passed to the strategy. */
  retransmissions = 0;
  /** The strategy's own. */
  note: unknown = undefined;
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

  /** Whether some face that was asked may still answer. */
  get awaitsAnswer(): boolean {
    return this.outRecords.some((record) => record.nack === undefined);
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
    this.inRecords = alone ? NO_RECORDS : records.filter((record) => record.face !== face);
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
    this.outRecords = this.outRecords.filter((record) => record.face !== face);
  }
}

export function expiryOf(record: InRecord<unknown>): number {
  return record.arrivedAtMs + record.interest.lifetimeMs;
}

/** A canonical URI holds no space, so these suffixes cannot collide with a name. */
function keyOf({ name, canBePrefix, mustBeFresh }: Interest): string {
  if (canBePrefix) return `${name.uri}${mustBeFresh ? " PF" : " P"}`;
  return mustBeFresh ? `${name.uri} F` : name.uri;
}

/** The Pending Interest Table, keyed by name, CanBePrefix and MustBeFresh. */
export class Pit<Face> {
  private readonly table = new Map<string, PitEntry<Face>>();
  private readonly byExpiry = new Heap<PitEntry<Face>>();
  /** While no entry has a selector, Data needs a single lookup. */
  private withSelectors = 0;

  constructor(readonly capacity: number) {}

  get size(): number {
    return this.table.size;
  }

  /** The entry that this Interest would join. */
  find(interest: Interest): PitEntry<Face> | undefined {
    return this.table.size === 0 ? undefined : this.table.get(keyOf(interest));
  }

  /** The entries that Data of this name satisfies. */
  match(name: Name): readonly PitEntry<Face>[] {
    if (this.table.size === 0) return NO_RECORDS;
    if (this.withSelectors === 0) {
      const entry = this.table.get(name.uri);
      return entry ? [entry] : NO_RECORDS;
    }
    const keys = [name.uri, `${name.uri} F`, ...prefixUris(name).flatMap((uri) => [`${uri} P`, `${uri} PF`])];
    return keys.flatMap((key) => this.table.get(key) ?? []);
  }

  has(entry: PitEntry<Face>): boolean {
    return entry.heapIndex >= 0;
  }

  /** Adds the entry, or notes its new expiry. Returns false if the table is full. */
  keep(entry: PitEntry<Face>): boolean {
    if (!this.has(entry)) {
      if (this.table.size >= this.capacity) return false;
      this.table.set(keyOf(entry.interest), entry);
      if (entry.interest.canBePrefix || entry.interest.mustBeFresh) this.withSelectors++;
    }
    this.byExpiry.set(entry, entry.expiresAtMs);
    return true;
  }

  remove(entry: PitEntry<Face>): void {
    if (!this.has(entry)) return;
    this.byExpiry.remove(entry);
    this.table.delete(keyOf(entry.interest));
    if (entry.interest.canBePrefix || entry.interest.mustBeFresh) this.withSelectors--;
  }

  /** The entry that expires first. */
  earliest(): PitEntry<Face> | undefined {
    return this.byExpiry.peek();
  }

  entries(): PitEntry<Face>[] {
    return [...this.table.values()];
  }
}
