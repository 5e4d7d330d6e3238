import type { Clock, Timer } from "../runtime/clock.js";
import { before, Heap, type HeapItem } from "../runtime/heap.js";

class Event implements HeapItem, Timer {
  priority = 0;
  ticket = 0;
  heapIndex = -1;

  constructor(
    private readonly queue: Heap<Event>,
    readonly callback: (() => void) | undefined,
    readonly lane: Lane | undefined,
  ) {}

  cancel(): void {
    this.queue.remove(this);
  }
}

/** Work that waits in a lane. The lane keeps the other fields. */
export interface Task {
  dueMs: number;
  ticket: number;
  next: Task | undefined;
  run(): void;
}

/**
 * Tasks that all wait equally long, such as the packets on links of one delay. They fall due in the order of
 * their arrival, so only the first needs a place in the heap.
 */
export class Lane {
  private first: Task | undefined = undefined;
  private last: Task | undefined = undefined;
  private readonly head: Event;

  constructor(
    private readonly clock: VirtualClock,
    private readonly queue: Heap<Event>,
    readonly delayMs: number,
  ) {
    this.head = new Event(queue, undefined, this);
  }

  add(task: Task): void {
    task.dueMs = this.clock.now() + this.delayMs;
    task.ticket = this.clock.takeTicket();
    if (this.last) this.last.next = task;
    else {
      this.first = task;
      this.queue.set(this.head, task.dueMs, task.ticket);
    }
    this.last = task;
  }

  runFirst(): void {
    const task = this.first as Task;
    const { next } = task;
    this.first = next;
    if (next) this.queue.set(this.head, next.dueMs, next.ticket);
    else {
      this.last = undefined;
      this.queue.remove(this.head);
    }
    // A task that has reached the old generation would otherwise keep all later ones from being collected.
    task.next = undefined;
    task.run();
  }
}

/** Time that jumps from event to event. Events due at the same time run in the order of their scheduling. */
export class VirtualClock implements Clock {
  // Most timers are far off and most packets near, so each kind is quicker to sort without the other.
  private readonly timers = new Heap<Event>();
  private readonly heads = new Heap<Event>();
  private tickets = 0;
  private readonly lanes = new Map<number, Lane>();
  private nowMs = 0;

  now(): number {
    return this.nowMs;
  }

  schedule(delayMs: number, callback: () => void): Timer {
    if (!(delayMs >= 0)) throw new RangeError(`a timer's delay must be 0 or more, not ${delayMs}`);
    return this.at(this.nowMs + delayMs, callback);
  }

  /** Schedules at an absolute time. */
  at(timeMs: number, callback: () => void): Timer {
    const event = new Event(this.timers, callback, undefined);
    this.timers.set(event, Math.max(timeMs, this.nowMs), this.takeTicket());
    return event;
  }

  /** @internal */
  takeTicket(): number {
    return this.tickets++;
  }

  /** @internal */
  lane(delayMs: number): Lane {
    const lane = this.lanes.get(delayMs) ?? new Lane(this, this.heads, delayMs);
    this.lanes.set(delayMs, lane);
    return lane;
  }

  /** Runs the next event, if it is due by `limitMs`. Returns whether it ran one. */
  step(limitMs: number = Number.POSITIVE_INFINITY): boolean {
    const timer = this.timers.peek();
    const head = this.heads.peek();
    const event = head && (!timer || before(head, timer)) ? head : timer;
    if (!event || event.priority > limitMs) return false;
    this.nowMs = event.priority;
    if (event.lane) event.lane.runFirst();
    else {
      this.timers.remove(event);
      event.callback?.();
    }
    return true;
  }

  /** Runs every event that is due by `timeMs`, and moves the time there. */
  runUntil(timeMs: number): void {
    while (this.step(timeMs));
    this.nowMs = Math.max(this.nowMs, timeMs);
  }
}
