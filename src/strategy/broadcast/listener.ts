import type { Router } from "../../forwarder/router.js";
import type { Name } from "../../packet/name.js";
import type { Data, Interest } from "../../packet/packets.js";
import type { Programme } from "../../packet/programme.js";
import type { Random } from "../../runtime/random.js";
import { weightOf } from "../../table/content-store.js";
import { LearnedProfile } from "./learned-profile.js";
import type { AccessProfile, Profile } from "./profile.js";
import type { Client, Valuer } from "./valuer.js";

type Surroundings = Pick<Router, "store" | "random" | "now">;

/** One router tuned in to one programme. It keeps the time in slots, and lets a scheme's values rule the store. */
export class Listener implements Client {
  readonly profile: Profile;
  readonly random: Random;
  readonly valuer: Valuer;
  readonly itemCount: number;
  /** The last slot heard. */
  slot: number;
  readonly held: number[] = [];
  lastItem: number | undefined = undefined;
  obtainedSlot = 0;
  private heardAtMs: number;
  /** Each item's first slot after `slot`. */
  private readonly nextSlots: Float64Array;
  /** Each item's index in `held`, or -1. */
  private readonly places: Int32Array;
  /** A bit for each item held. Every query asks, and the `places` of many peers would not fit the processor's cache. */
  private readonly heldBits: Int32Array;
  private readonly ties: number[] = [];
  private waiting = false;
  private answered = 0;
  private waitedSlots = 0;

  /** `firstSlot` is about to start. Items that the store has from an earlier programme stay. */
  constructor(
    private readonly router: Surroundings,
    readonly id: number,
    readonly programme: Programme,
    firstSlot: number,
    given: AccessProfile | undefined,
    createValuer: (client: Client) => Valuer,
  ) {
    const count = programme.items.length;
    this.profile = given?.fit(programme) ?? new LearnedProfile(count, firstSlot);
    this.itemCount = count;
    this.random = router.random;
    this.slot = firstSlot - 1;
    this.heardAtMs = router.now() - programme.slotMs;
    this.nextSlots = new Float64Array(count);
    this.places = new Int32Array(count).fill(-1);
    this.heldBits = new Int32Array(Math.ceil(count / 32));
    this.resynchronize();
    for (const [item, name] of programme.names.entries()) {
      if (router.store.has(name)) this.setPlace(item, this.held.push(item) - 1);
    }
    this.valuer = createValuer(this);
  }

  get nowSlots(): number {
    return this.slot + (this.router.now() - this.heardAtMs) / this.programme.slotMs;
  }

  get meanResponseSlots(): number {
    return this.waitedSlots / Math.max(1, this.answered);
  }

  wait(item: number): number {
    return (this.nextSlots[item] as number) - this.slot;
  }

  placeOf(item: number): number {
    return this.places[item] as number;
  }

  holds(item: number): boolean {
    return ((this.heldBits[item >> 5] as number) & (1 << item)) !== 0;
  }

  /** The item that answers an Interest: the one of its name, or else the next on air below it. */
  itemFor({ name, canBePrefix }: Interest): number | undefined {
    let found = this.programme.indexOf(name);
    if (found !== undefined || !canBePrefix) return found;
    for (const [item, other] of this.programme.names.entries()) {
      if (name.isPrefixOf(other) && (found === undefined || this.wait(item) < this.wait(found))) found = item;
    }
    return found;
  }

  /** A request for the item arrived. */
  asked(item: number): void {
    const { nowSlots } = this;
    const thinking = this.lastItem !== undefined && !this.waiting;
    this.profile.asked?.(item, nowSlots, thinking ? nowSlots - this.obtainedSlot : undefined);
    this.lastItem = item;
    this.obtainedSlot = this.programme.slotAfter(item, nowSlots);
    this.waiting = true;
    this.valuer.onRequest?.(item);
  }

  /** A download will bring the item sooner than the broadcast. */
  expect(item: number, inSlots: number): void {
    if (this.waiting && item === this.lastItem) this.obtainedSlot = this.nowSlots + inSlots;
  }

  /** A request for the item was answered after so long. */
  obtained(item: number, waitedMs: number): void {
    this.answered++;
    this.waitedSlots += waitedMs / this.programme.slotMs;
    if (!this.waiting || item !== this.lastItem) return;
    this.waiting = false;
    this.obtainedSlot = this.nowSlots;
  }

  /** Moves the time to a slot that has just started. Returns false if that is past, or holds another item. */
  advance(slot: number, name: Name): boolean {
    const { programme } = this;
    const item = programme.itemAt(slot);
    if (!(slot > this.slot && programme.names[item]?.equals(name))) return false;
    const missedSome = slot > this.slot + 1;
    this.slot = slot;
    this.heardAtMs = this.router.now();
    if (missedSome) this.resynchronize();
    else this.nextSlots[item] = slot + programme.gapAt(slot);
    // What the last request waits for was lost on the way, and comes with its next broadcast.
    if (this.waiting && this.obtainedSlot < slot)
      this.obtainedSlot = this.nextSlots[this.lastItem as number] as number;
    this.valuer.onSlot?.(item, missedSome);
    return true;
  }

  /** Stores the item on air if there is room, or if it is worth strictly more than the least valuable. */
  consider(data: Data): void {
    const { store } = this.router;
    const item = this.programme.itemAt(this.slot);
    if (this.holds(item)) {
      // Its freshness starts again, and a restarted broadcaster may have new content.
      if (!store.insert(data)) this.lost(data.name);
      return;
    }
    if (!store.canHold(data)) return;
    const bytes = weightOf(data);
    if (!this.fits(bytes) && this.held.length > 0 && !this.makeRoom(item, bytes)) return;
    if (!store.insert(data)) return;
    this.setPlace(item, this.held.push(item) - 1);
    this.valuer.onStore?.(item);
  }

  private setPlace(item: number, place: number): void {
    const bits = this.heldBits[item >> 5] as number;
    this.places[item] = place;
    this.heldBits[item >> 5] = place < 0 ? bits & ~(1 << item) : bits | (1 << item);
  }

  private fits(bytes: number): boolean {
    const { store } = this.router;
    return store.size < store.capacity && store.bytes + bytes <= store.capacityBytes;
  }

  /** Evicts the least valuable items until this one fits, but none if those worth less than it are too few. */
  private makeRoom(item: number, bytes: number): boolean {
    const { store } = this.router;
    if (this.valuer.considers?.(item) === false) return false;
    const value = this.valuer.value(item);
    const lacking = store.bytes + bytes - store.capacityBytes;
    if (lacking > 0 && this.bytesCheaperThan(value) < lacking) return false;
    do {
      const victim = this.cheaperThan(value);
      if (victim === undefined) return false;
      store.evict(this.programme.names[victim] as Name);
    } while (!this.fits(bytes));
    return true;
  }

  private bytesCheaperThan(limit: number): number {
    let bytes = 0;
    for (const item of this.held) {
      const entry = this.router.store.peek(this.programme.names[item] as Name);
      if (entry && this.valuer.value(item) < limit) bytes += weightOf(entry.data);
    }
    return bytes;
  }

  /** A copy has left the store. */
  lost(name: Name): void {
    const item = this.programme.indexOf(name);
    if (item === undefined || !this.holds(item)) return;
    const place = this.places[item] as number;
    const last = this.held.at(-1) as number;
    this.held[place] = last;
    this.places[last] = place;
    this.held.pop();
    this.setPlace(item, -1);
    this.valuer.onDrop?.(item, place);
  }

  /** The least valuable item held, at random among ties, if it is worth less than `limit`. */
  private cheaperThan(limit: number): number | undefined {
    const { held, ties, valuer } = this;
    let least = limit;
    let count = 0;
    for (let i = 0; i < held.length; i++) {
      const value = valuer.valueAt ? valuer.valueAt(i) : valuer.value(held[i] as number);
      if (value < least) {
        least = value;
        ties[0] = i;
        count = 1;
      } else if (count > 0 && value === least) ties[count++] = i;
    }
    return count === 0 ? undefined : held[ties[count > 1 ? this.random.below(count) : 0] as number];
  }

  private resynchronize(): void {
    for (const item of this.nextSlots.keys())
      this.nextSlots[item] = this.programme.slotAfter(item, this.slot);
  }
}
