import type { Span } from "../packet/codec.js";
import type { Packet } from "../packet/packets.js";
import { type Heap, HeapNode } from "../runtime/heap.js";

/** A packet, or its encoding. */
export type Cargo = Packet | Span;

export interface Destination {
  arrive(cargo: Cargo, stamp: number): void;
}

/** A list of these has each packet's destination, and then its cargo. */
export type Load = Destination | Cargo | undefined;

/** Is shown packets in batches, shortly before they arrive. */
export interface Lookout {
  look(loads: readonly Load[]): void;
}

export interface Timekeeper {
  readonly lookout: Lookout | undefined;
  now(): number;
  takeTicket(): number;
}

const BATCH = { least: 4, most: 32 };

/**
 * The packets on all links of one delay. They fall due in the order of their departure, so only the first
 * needs a place in the clock's heap.
 */
export class Lane {
  // A ring, so that carrying a packet allocates nothing. Each takes two places in both lists.
  private times: number[] = [0.5, 0.5];
  private loads: Load[] = [undefined, undefined];
  private stamps: number[] = [0, 0];
  private first = 0;
  private count = 0;
  /** How many of the first packets the lookout has seen. */
  private shown = 0;
  private readonly head: HeapNode<Lane>;

  constructor(
    private readonly clock: Timekeeper,
    busyLanes: Heap<Lane>,
    readonly delayMs: number,
  ) {
    this.head = new HeapNode(busyLanes, this);
  }

  /** After the lane's delay, `destination` gets the cargo and the stamp. */
  add(destination: Destination, cargo: Cargo, stamp: number): void {
    if (2 * this.count === this.loads.length) this.widen();
    const { clock, times, loads } = this;
    const at = this.indexOf(this.count);
    const dueMs = clock.now() + this.delayMs;
    const ticket = clock.takeTicket();
    times[at] = dueMs;
    times[at + 1] = ticket;
    loads[at] = destination;
    loads[at + 1] = cargo;
    this.stamps[at] = stamp;
    if (this.count++ === 0) this.head.move(dueMs, ticket);
  }

  deliverFirst(): void {
    if (this.shown > 0) this.shown--;
    else if (this.count >= BATCH.least && this.clock.lookout !== undefined) this.show(this.clock.lookout);
    const { times, loads, first } = this;
    const cargo = loads[first + 1] as Cargo;
    const next = this.indexOf(1);
    loads[first + 1] = undefined;
    this.first = next;
    if (--this.count === 0) this.head.cancel();
    else this.head.move(times[next] as number, times[next + 1] as number);
    (loads[first] as Destination).arrive(cargo, this.stamps[first] as number);
  }

  private indexOf(position: number): number {
    return (this.first + 2 * position) & (this.loads.length - 1);
  }

  private show(lookout: Lookout): void {
    const { first, loads } = this;
    const batch = loads.slice(first, first + 2 * Math.min(this.count, BATCH.most));
    lookout.look(batch);
    this.shown = batch.length / 2 - 1;
  }

  /** A full ring twice over has its packets in a row, from `first` on. */
  private widen(): void {
    const { first, loads } = this;
    this.times = this.times.concat(this.times);
    this.stamps = this.stamps.concat(this.stamps);
    this.loads = loads
      .concat(loads)
      .fill(undefined, 0, first)
      .fill(undefined, first + loads.length);
  }
}
