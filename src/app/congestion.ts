const FIRST_WINDOW = 8;
/** A lossy link is not a full one, so the window never closes further than this. */
const LEAST_WINDOW = 4;
const DEFAULT_MAX_WINDOW = 128;
/** CUBIC's factor. */
const DECREASE = 0.7;
const FIRST_TIMEOUT_MS = 500;
/** Stores answer at once and the origin late, so a timeout needs a margin however steady the last samples. */
const LEAST_MARGIN_MS = 30;
const LONGEST_TIMEOUT_MS = 2000;

/** How many Interests may be out, and how long to wait for each: slow start, AIMD and RFC 6298's timeout. */
export class CongestionControl {
  private size: number;
  private threshold = Number.POSITIVE_INFINITY;
  private smoothedMs: number | undefined = undefined;
  private variationMs = 0;
  private backoff = 1;
  private lastLossAtMs = Number.NEGATIVE_INFINITY;

  constructor(private readonly maxWindow: number = DEFAULT_MAX_WINDOW) {
    this.size = Math.min(FIRST_WINDOW, maxWindow);
  }

  get window(): number {
    return Math.floor(this.size);
  }

  get timeoutMs(): number {
    const { smoothedMs, variationMs } = this;
    const baseMs =
      smoothedMs === undefined ? FIRST_TIMEOUT_MS : smoothedMs + Math.max(4 * variationMs, LEAST_MARGIN_MS);
    return Math.max(baseMs, Math.min(baseMs * this.backoff, LONGEST_TIMEOUT_MS));
  }

  /** Data for a repeated Interest could answer either one, so it comes with no round trip (Karn's rule). */
  onData(roundTripMs: number | undefined): void {
    this.size = Math.min(this.size + (this.size < this.threshold ? 1 : 1 / this.size), this.maxWindow);
    if (roundTripMs === undefined) return;
    const smoothedMs = this.smoothedMs ?? roundTripMs;
    this.variationMs =
      this.smoothedMs === undefined
        ? roundTripMs / 2
        : 0.75 * this.variationMs + 0.25 * Math.abs(smoothedMs - roundTripMs);
    this.smoothedMs = 0.875 * smoothedMs + 0.125 * roundTripMs;
    this.backoff = 1;
  }

  /** Interests that were out when the window last shrank are lost to the same cause, and count once. */
  onLoss(sentAtMs: number, nowMs: number): void {
    if (sentAtMs < this.lastLossAtMs) return;
    this.lastLossAtMs = nowMs;
    this.size = Math.min(Math.max(this.size * DECREASE, LEAST_WINDOW), this.maxWindow);
    this.threshold = this.size;
    this.backoff *= 2;
  }
}
