import type { Programme } from "../../packet/programme.js";
import type { Random } from "../../runtime/random.js";
import type { Profile } from "./profile.js";

/** What a broadcast scheme can see: the programme, and its own router's store and requests. Times are in slots. */
export interface Client {
  readonly programme: Programme;
  readonly profile: Profile;
  readonly random: Random;
  /** The slot now on air. */
  readonly slot: number;
  /** The items in the store, in no order. */
  readonly held: readonly number[];
  /** i: the item last asked for. */
  readonly lastItem: number | undefined;
  /** ζ: when that item was or will be obtained. */
  readonly obtainedSlot: number;
  /** Over its own requests so far, hits included. */
  readonly meanResponseSlots: number;
  /** w: the slots until the item's next broadcast, which for the item on air is the one after this. */
  wait(item: number): number;
  holds(item: number): boolean;
  /** The item's index in `held`, or -1. */
  placeOf(item: number): number;
}

/** How far another peer's query got, from the worst to the best: F, S and C in the collaborative paper. */
export const QueryResult = { failed: 0, succeeded: 1, connected: 2 } as const;
export type QueryResult = (typeof QueryResult)[keyof typeof QueryResult];

/** One router's values. As each item starts, it replaces the least valuable one held if its own value is greater. */
export interface Valuer {
  value(item: number): number;
  /** The same as `value(held[place])`, if the scheme has a quicker way to it. */
  valueAt?(place: number): number;
  /** Whether to weigh the item on air against a full store at all. */
  considers?(item: number): boolean;
  /** The item's slot has started. `missedSome` says that the slot before was not heard. */
  onSlot?(item: number, missedSome: boolean): void;
  onRequest?(item: number): void;
  onStore?(item: number): void;
  /** The item has left `place`, and the last of those held has moved there. */
  onDrop?(item: number, place: number): void;
  /** Another peer's query, first seen in `seenSlot`, now counts as `result`, and no longer as `before`. */
  onQuery?(item: number, result: QueryResult, before: QueryResult | undefined, seenSlot: number): void;
}
