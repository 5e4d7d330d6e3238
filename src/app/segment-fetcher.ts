import { type Data, makeInterest, type NackReason, type Packet } from "../packet/packets.js";
import { Alarm } from "../runtime/clock.js";
import { CongestionControl } from "./congestion.js";
import type { Host, Port } from "./host.js";
import { type FileInfo, segmentCount, segmentName } from "./manifest.js";

/** How far past a missing segment it asks. This bounds the segments held out of order. */
export const MAX_AHEAD_SEGMENTS = 2048;

export interface SegmentListener {
  /** Gets the segments in order, and returns false to pause the fetch until `resume`. */
  segment(content: Uint8Array): boolean;
  end(): void;
  /** A router or the server has said that it has no way to a segment. The fetcher will ask again. */
  refused(): void;
  /** The next segment has not come for `patienceMs`, and the fetcher has stopped. */
  stalled(segment: number, failure: NackReason | "timeout"): void;
}

export interface SegmentOptions {
  readonly patienceMs: number;
  readonly maxWindow?: number | undefined;
}

interface Wanted {
  readonly segment: number;
  nonce: number;
  tries: number;
  sentAtMs: number;
  /** Undefined while it waits for room in the window. */
  dueMs: number | undefined;
  nack: NackReason | undefined;
}

/** Fetches one version of a file through a congestion window, and hands its segments over in order. */
export class SegmentFetcher implements Host {
  retransmissions = 0;
  /** Segments that a store served. */
  fromCache = 0;
  private readonly count: number;
  private readonly control: CongestionControl;
  private readonly alarm: Alarm;
  /** By name, in the order of their numbers. */
  private readonly wanted = new Map<string, Wanted>();
  private readonly early = new Map<number, Uint8Array>();
  private inFlight = 0;
  private nextToAsk = 0;
  private nextToDeliver = 0;
  private progressAtMs = 0;
  private state: "paused" | "running" | "stopped" = "paused";

  /** It starts paused. */
  constructor(
    private readonly port: Port,
    private readonly file: FileInfo,
    private readonly options: SegmentOptions,
    private readonly listener: SegmentListener,
  ) {
    this.count = segmentCount(file);
    this.control = new CongestionControl(options.maxWindow);
    this.alarm = new Alarm(port.clock, (nowMs) => this.onAlarm(nowMs));
  }

  resume(): void {
    if (this.state !== "paused") return;
    this.state = "running";
    this.progressAtMs = this.port.clock.now();
    this.alarm.set(this.progressAtMs + this.options.patienceMs);
    this.advance();
  }

  stop(): void {
    this.state = "stopped";
    this.alarm.clear();
    this.wanted.clear();
    this.early.clear();
  }

  receive(packet: Packet): void {
    const wanted = this.wanted.get(packet.name.uri);
    if (!wanted) return;
    if (packet.type === "data") this.onData(wanted, packet);
    else if (packet.type === "nack" && packet.interest.nonce === wanted.nonce) {
      // It keeps its place in the window until its timeout, or Nacks would set the pace.
      wanted.nack = packet.reason;
      if (packet.reason === "no-route") this.listener.refused();
    }
  }

  private onData(wanted: Wanted, data: Data): void {
    this.wanted.delete(data.name.uri);
    if (wanted.dueMs !== undefined) this.inFlight--;
    if (data.fromCache) this.fromCache++;
    this.control.onData(wanted.tries === 1 ? this.port.clock.now() - wanted.sentAtMs : undefined);
    this.early.set(wanted.segment, data.content);
    this.advance();
  }

  private advance(): void {
    while (this.state === "running" && this.early.has(this.nextToDeliver)) {
      const content = this.early.get(this.nextToDeliver) as Uint8Array;
      this.early.delete(this.nextToDeliver++);
      this.progressAtMs = this.port.clock.now();
      if (!this.listener.segment(content) && this.state === "running") this.state = "paused";
    }
    if (this.state !== "running") return;
    if (this.nextToDeliver < this.count) this.fillWindow();
    else {
      this.stop();
      this.listener.end();
    }
  }

  private fillWindow(): void {
    const hasRoom = (): boolean => this.state === "running" && this.inFlight < this.control.window;
    if (this.wanted.size > this.inFlight) {
      for (const wanted of this.wanted.values())
        if (wanted.dueMs === undefined && hasRoom()) this.ask(wanted);
    }
    while (hasRoom() && this.nextToAsk < Math.min(this.count, this.nextToDeliver + MAX_AHEAD_SEGMENTS)) {
      const segment = this.nextToAsk++;
      this.ask({ segment, nonce: 0, tries: 0, sentAtMs: 0, dueMs: undefined, nack: undefined });
    }
  }

  private ask(wanted: Wanted): void {
    const name = segmentName(this.file, wanted.segment);
    if (wanted.tries++ > 0) this.retransmissions++;
    wanted.nonce = this.port.random.int32();
    wanted.sentAtMs = this.port.clock.now();
    wanted.dueMs = wanted.sentAtMs + this.control.timeoutMs;
    this.wanted.set(name.uri, wanted);
    this.inFlight++;
    this.alarm.set(wanted.dueMs);
    this.port.send(makeInterest(name, { nonce: wanted.nonce }));
  }

  private onAlarm(nowMs: number): void {
    const giveUpAtMs = this.progressAtMs + this.options.patienceMs;
    if (this.state === "running" && nowMs >= giveUpAtMs) {
      const failure = this.wanted.get(segmentName(this.file, this.nextToDeliver).uri)?.nack ?? "timeout";
      this.stop();
      this.listener.stalled(this.nextToDeliver, failure);
      return;
    }
    if (this.state === "running") this.alarm.set(giveUpAtMs);
    for (const wanted of this.wanted.values()) {
      if (wanted.dueMs === undefined) continue;
      if (wanted.dueMs > nowMs) this.alarm.set(wanted.dueMs);
      else {
        wanted.dueMs = undefined;
        this.inFlight--;
        this.control.onLoss(wanted.sentAtMs, nowMs);
      }
    }
    this.advance();
  }
}
