/** A scheduled callback. Cancelling one that has fired does nothing. */
export interface Timer {
  cancel(): void;
}

/** The only source of time in the core: virtual in the emulator, the wall clock in a daemon. */
export interface Clock {
  /** Milliseconds since an arbitrary start. Never goes back. */
  now(): number;
  schedule(delayMs: number, callback: () => void): Timer;
}

/**
 * One timer that serves many deadlines. It is only ever moved earlier, so a deadline that is met costs
 * nothing; when it rings, the owner handles whatever is due and sets it for the next deadline.
 */
export class Alarm {
  private timer: Timer | undefined = undefined;
  private dueMs = Number.POSITIVE_INFINITY;

  /** `ring` gets the time up to which deadlines have passed. */
  constructor(
    private readonly clock: Clock,
    private readonly ring: (nowMs: number) => void,
  ) {}

  /** Makes sure that the alarm rings no later than `dueMs`. */
  set(dueMs: number): void {
    if (dueMs < this.dueMs) this.move(dueMs);
  }

  clear(): void {
    this.timer?.cancel();
    this.timer = undefined;
    this.dueMs = Number.POSITIVE_INFINITY;
  }

  private move(dueMs: number): void {
    this.timer?.cancel();
    this.dueMs = dueMs;
    this.timer = this.clock.schedule(Math.max(0, dueMs - this.clock.now()), this.fire);
  }

  private readonly fire = (): void => {
    const { dueMs } = this;
    this.clear();
    // now + (due - now) can round to just below due.
    this.ring(Math.max(dueMs, this.clock.now()));
  };
}
