import type { Clock, Timer } from "../runtime/clock.js";
import { Heap, type HeapItem } from "../runtime/heap.js";

type Callback = (argument: never) => void;

class Event implements HeapItem, Timer {
  priority = 0;
  ticket = 0;
  heapIndex = -1;

  constructor(
    private readonly queue: Heap<Event>,
    readonly callback: Callback,
    readonly argument: unknown,
  ) {}

  cancel(): void {
    this.queue.remove(this);
  }
}

/** Time that jumps from event to event. Events due at the same time run in the order of their scheduling. */
export class VirtualClock implements Clock {
  private readonly queue = new Heap<Event>();
  private nowMs = 0;

  now(): number {
    return this.nowMs;
  }

  schedule(delayMs: number, callback: () => void): Timer {
    if (!(delayMs >= 0)) throw new RangeError(`a timer's delay must be 0 or more, not ${delayMs}`);
    return this.at(this.nowMs + delayMs, callback, undefined);
  }

  /** Schedules at an absolute time, with an argument, which saves a closure for each packet. */
  at<T>(timeMs: number, callback: (argument: T) => void, argument: T): Timer {
    const event = new Event(this.queue, callback, argument);
    this.queue.set(event, Math.max(timeMs, this.nowMs));
    return event;
  }

  /** Runs the next event, if it is due by `limitMs`. Returns whether it ran one. */
  step(limitMs: number = Number.POSITIVE_INFINITY): boolean {
    const event = this.queue.peek();
    if (!event || event.priority > limitMs) return false;
    this.queue.remove(event);
    this.nowMs = event.priority;
    event.callback(event.argument as never);
    return true;
  }

  /** Runs every event that is due by `timeMs`, and moves the time there. */
  runUntil(timeMs: number): void {
    while (this.step(timeMs));
    this.nowMs = Math.max(this.nowMs, timeMs);
  }
}
