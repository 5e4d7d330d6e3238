import type { Span } from "../packet/codec.js";
import type { Packet } from "../packet/packets.js";
import { type Heap, HeapNode } from "../runtime/heap.js";

/** A packet, or its encoding. */
export type Cargo = Packet | Span;

export interface Destination {
  arrive(cargo: Cargo, stamp: number): void;
}

interface Timekeeper {
  now(): number;
  takeTicket(): number;
}

/** A place in a lane's ring. Places are used again and again, so that carrying a packet allocates nothing. */
class Place {
  dueMs = 0;
  ticket = 0;
  stamp = 0;
  destination: Destination | undefined = undefined;
  cargo: Cargo | undefined = undefined;
  next: Place = this;
}

/**
 * The packets on all links of one delay. They fall due in the order of their departure, so only the first
 * needs a place in the clock's heap.
 */
export class Lane {
  /** The ring is occupied from `first` up to, but not including, `free`. */
  private first = new Place();
  private free = this.first;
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
    const place = this.free;
    place.dueMs = this.clock.now() + this.delayMs;
    place.ticket = this.clock.takeTicket();
    place.stamp = stamp;
    place.destination = destination;
    place.cargo = cargo;
    if (place === this.first) this.head.move(place.dueMs, place.ticket);
    if (place.next === this.first) this.widenAfter(place);
    this.free = place.next;
  }

  deliverFirst(): void {
    const place = this.first;
    const { next, cargo } = place;
    this.first = next;
    if (next === this.free) this.head.cancel();
    else this.head.move(next.dueMs, next.ticket);
    place.cargo = undefined;
    (place.destination as Destination).arrive(cargo as Cargo, place.stamp);
  }

  private widenAfter(place: Place): void {
    const added = new Place();
    added.next = place.next;
    place.next = added;
  }
}
