import type { Name } from "../packet/name.js";
import { type Data, type Interest, payloadBytes } from "../packet/packets.js";
import type { Clock } from "../runtime/clock.js";
import type { EvictionPolicy, StoreEntry } from "./eviction/policy.js";
import { NameMap } from "./name-map.js";
import { prefixUris } from "./prefix-map.js";

type Slot = { -readonly [K in keyof StoreEntry]: StoreEntry[K] };

export interface InsertOptions {
  /** How much of its freshness period the Data has already spent. */
  readonly ageMs?: number;
  /** Handed to the eviction policy as the entry's `hint`. */
  readonly hint?: unknown;
}

export interface StoreListener {
  stored(entry: StoreEntry): void;
  /** The policy chose this entry. It is called once the store is consistent again, so it may use the store. */
  evicted(entry: StoreEntry): void;
  removed(entry: StoreEntry): void;
}

/** An empty payload still takes a byte, so that a bound on bytes is a bound on entries too. */
function weightOf(data: Data): number {
  return payloadBytes(data) || 1;
}

/** The Content Store, bounded by entries, by payload bytes or by both. */
export class ContentStore {
  private readonly table = new NameMap<Slot>();
  /** The entries below each prefix. It is built when the first CanBePrefix Interest needs it. */
  private byPrefix: Map<string, Set<Slot>> | undefined = undefined;
  private weight = 0;

  constructor(
    readonly capacity: number,
    readonly capacityBytes: number,
    private readonly policy: EvictionPolicy,
    private readonly clock: Clock,
    private readonly listener: StoreListener,
  ) {}

  get size(): number {
    return this.table.size;
  }

  get bytes(): number {
    return this.weight;
  }

  /** False for a router with no store. */
  get enabled(): boolean {
    return this.capacity > 0 && this.capacityBytes > 0;
  }

  has(name: Name): boolean {
    return this.table.get(name) !== undefined;
  }

  /** Does not count as a use. */
  peek(name: Name): StoreEntry | undefined {
    return this.table.get(name);
  }

  /** The copy that answers the Interest: the exact name, or else the oldest below it. Counts as a use. */
  lookup(interest: Interest): StoreEntry | undefined {
    let found = this.table.get(interest.name);
    if (found && interest.mustBeFresh && !this.isFresh(found)) found = undefined;
    if (!found && interest.canBePrefix) found = this.firstBelow(interest);
    if (found) this.policy.used?.(found);
    return found;
  }

  /** Stores the Data, evicting as needed. Returns false if it can never fit. */
  insert(data: Data, options?: InsertOptions): boolean {
    const weight = weightOf(data);
    const arrivedAtMs = this.clock.now() - (options?.ageMs ?? 0);
    const known = this.table.get(data.name);
    if (known && weightOf(known.data) === weight) {
      Object.assign(known, { data, arrivedAtMs, hint: options?.hint });
      this.policy.used?.(known);
      return true;
    }
    if (known) this.remove(data.name);
    if (this.capacity === 0 || weight > this.capacityBytes) return false;

    let victims: StoreEntry[] | undefined;
    while (this.table.size >= this.capacity || this.weight + weight > this.capacityBytes) {
      const victim = this.takeVictim();
      if (victims) victims.push(victim);
      else victims = [victim];
    }
    const entry = { name: data.name, data, arrivedAtMs, hint: options?.hint };
    this.table.add(entry);
    this.weight += weight;
    if (this.byPrefix) index(this.byPrefix, entry);
    this.policy.added(entry);
    this.listener.stored(entry);
    if (victims) for (const victim of victims) this.listener.evicted(victim);
    return true;
  }

  /** Drops a copy. This is no eviction, so the strategy's `onEvict` is not called. */
  remove(name: Name): StoreEntry | undefined {
    const entry = this.table.get(name);
    if (!entry) return undefined;
    this.unlink(entry);
    this.listener.removed(entry);
    return entry;
  }

  /** Evicts the named copy, or else the policy's victim, whether or not the store is full. */
  evict(name?: Name): void {
    const named = name && this.table.get(name);
    if (named) this.unlink(named);
    const victim = name || this.table.size === 0 ? named : this.takeVictim();
    if (victim) this.listener.evicted(victim);
  }

  /** In the order of their arrival. */
  entries(): IterableIterator<StoreEntry> {
    return this.table.values();
  }

  /** Whether the copy would answer a MustBeFresh Interest. */
  isFresh(entry: StoreEntry): boolean {
    return this.clock.now() - entry.arrivedAtMs < entry.data.freshnessMs;
  }

  private firstBelow(interest: Interest): Slot | undefined {
    if (!this.byPrefix) {
      this.byPrefix = new Map();
      for (const entry of this.table.values()) index(this.byPrefix, entry);
    }
    for (const entry of this.byPrefix.get(interest.name.uri) ?? []) {
      if (!interest.mustBeFresh || this.isFresh(entry)) return entry;
    }
    return undefined;
  }

  private takeVictim(): StoreEntry {
    const victim: StoreEntry | undefined = this.policy.victim();
    if (!victim?.name || this.table.get(victim.name) !== victim) {
      throw new TypeError("the eviction policy's victim() must return an entry that is in the store");
    }
    this.unlink(victim);
    return victim;
  }

  private unlink(entry: Slot): void {
    this.table.delete(entry);
    this.weight -= weightOf(entry.data);
    this.policy.removed(entry);
    if (!this.byPrefix) return;
    for (const uri of prefixUris(entry.data.name)) {
      const below = this.byPrefix.get(uri);
      if (below?.delete(entry) && below.size === 0) this.byPrefix.delete(uri);
    }
  }
}

function index(byPrefix: Map<string, Set<Slot>>, entry: Slot): void {
  for (const uri of prefixUris(entry.data.name))
    byPrefix.set(uri, (byPrefix.get(uri) ?? new Set()).add(entry));
}
