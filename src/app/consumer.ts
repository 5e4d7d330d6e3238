import { Name, type NameLike } from "../packet/name.js";
import {
  checkUint32,
  type Data,
  type InterestInit,
  makeInterest,
  type Nack,
  type NackReason,
  type Packet,
} from "../packet/packets.js";
import { Alarm } from "../runtime/clock.js";
import { InputError } from "../runtime/errors.js";
import { listOf } from "../runtime/lists.js";
import type { Host, Port } from "./host.js";

export const DEFAULT_RETRIES = 10;
export const DEFAULT_TIMEOUT_MS = 1000;

export interface RequestOptions
  extends Pick<InterestInit, "canBePrefix" | "mustBeFresh" | "lifetimeMs" | "hopLimit"> {
  /** How many times to ask again; 10 by default. */
  readonly retries?: number | undefined;
  /** How long to wait before asking again, after silence or a Nack; 1,000 ms by default. Later waits vary by 25%. */
  readonly timeoutMs?: number | undefined;
}

/** How a request ended. */
export interface Outcome {
  readonly name: Name;
  /** Undefined if the request failed. */
  readonly data: Data | undefined;
  /** What the last Interest got instead of Data. */
  readonly failure: NackReason | "timeout" | undefined;
  readonly issuedAtMs: number;
  /** From the request to its end. */
  readonly delayMs: number;
  /** From the last Interest to the end. */
  readonly lastDelayMs: number;
  readonly retransmissions: number;
}

export type Done = (outcome: Outcome) => void;

class Waiter {
  constructor(
    readonly done: Done | undefined,
    readonly issuedAtMs: number,
    readonly earlierRetransmissions: number,
  ) {}
}

/** One Interest in flight, and the requests that wait for it. */
class Fetch {
  readonly waiters: Waiter[];
  nonce = 0;
  sentAtMs = 0;
  dueMs = 0;
  retransmissions = 0;
  nack: NackReason | undefined = undefined;

  constructor(
    readonly key: string,
    readonly name: Name,
    readonly options: RequestOptions,
    public retriesLeft: number,
    first: Waiter,
  ) {
    this.waiters = listOf(first);
  }
}

const NO_OPTIONS: RequestOptions = {};

function checkOptions(options: RequestOptions): RequestOptions {
  const { retries = 0, timeoutMs = 1, lifetimeMs = 0, hopLimit = 0 } = options;
  if (retries !== Number.POSITIVE_INFINITY) checkUint32("retries", retries);
  if (!(typeof timeoutMs === "number" && timeoutMs > 0)) {
    throw new InputError(`timeoutMs must be a number of milliseconds above 0, not ${timeoutMs}`);
  }
  checkUint32("lifetimeMs", Math.ceil(lifetimeMs));
  checkUint32("hopLimit", hopLimit);
  return options;
}

/** Asks for names, and asks again with a new nonce until they come. */
export class Consumer implements Host {
  private readonly fetches = new Map<string, Fetch>();
  private readonly alarm: Alarm;
  private withSelectors = 0;
  /** A workload passes the same options each time. */
  private checked = NO_OPTIONS;

  constructor(readonly port: Port) {
    this.alarm = new Alarm(port.clock, (nowMs) => this.retransmit(nowMs));
  }

  /** The number of distinct Interests still unanswered. */
  get outstanding(): number {
    return this.fetches.size;
  }

  /**
   * A request for a name that is already being fetched waits for the same Data. A second Interest would look
   * like a retransmission to the router, and be sent on another route.
   */
  request(target: NameLike, done?: Done, options: RequestOptions = NO_OPTIONS): void {
    const name = Name.from(target);
    if (options !== this.checked) this.checked = checkOptions(options);
    const key =
      options.canBePrefix || options.mustBeFresh
        ? `${name.uri} ${!options.canBePrefix}${!options.mustBeFresh}`
        : name.uri;
    const retries = options.retries ?? DEFAULT_RETRIES;
    const known = this.fetches.get(key);
    const waiter = new Waiter(done, this.port.clock.now(), known?.retransmissions ?? 0);
    if (known) {
      known.waiters.push(waiter);
      known.retriesLeft = Math.max(known.retriesLeft, retries);
      return;
    }
    const fetch = new Fetch(key, name, options, retries, waiter);
    this.fetches.set(key, fetch);
    if (key !== name.uri) this.withSelectors++;
    this.send(fetch);
  }

  receive(packet: Packet): void {
    if (packet.type === "interest") return;
    if (this.withSelectors === 0) this.hear(this.fetches.get(packet.name.uri), packet);
    else for (const fetch of this.matching(packet.name)) this.hear(fetch, packet);
  }

  /** Forgets every request without ending it, and cancels the timer. */
  close(): void {
    this.fetches.clear();
    this.withSelectors = 0;
    this.alarm.clear();
  }

  private hear(fetch: Fetch | undefined, packet: Data | Nack): void {
    if (fetch === undefined) return;
    if (packet.type === "data") this.end(fetch, packet);
    else if (packet.interest.nonce === fetch.nonce) {
      fetch.nack = packet.reason;
      if (fetch.retriesLeft === 0) this.end(fetch, undefined);
    }
  }

  private matching(name: Name): Fetch[] {
    return [...this.fetches.values()].filter((fetch) =>
      fetch.options.canBePrefix ? fetch.name.isPrefixOf(name) : fetch.name.equals(name),
    );
  }

  private send(fetch: Fetch): void {
    const { canBePrefix, mustBeFresh, lifetimeMs, hopLimit, timeoutMs = DEFAULT_TIMEOUT_MS } = fetch.options;
    fetch.nonce = this.port.random.int32();
    fetch.nack = undefined;
    fetch.sentAtMs = this.port.clock.now();
    // Consumers that retry in step would meet at a full PIT or queue every time.
    const spread = fetch.retransmissions === 0 ? 1 : 0.75 + this.port.random.float() / 2;
    fetch.dueMs = fetch.sentAtMs + timeoutMs * spread;
    this.alarm.set(fetch.dueMs);
    this.port.send(
      makeInterest(fetch.name, { nonce: fetch.nonce, canBePrefix, mustBeFresh, lifetimeMs, hopLimit }),
    );
  }

  private retransmit(nowMs: number): void {
    for (const fetch of this.fetches.values()) {
      if (fetch.dueMs > nowMs) this.alarm.set(fetch.dueMs);
      else if (fetch.retriesLeft === 0) this.end(fetch, undefined);
      else {
        fetch.retriesLeft--;
        fetch.retransmissions++;
        this.send(fetch);
      }
    }
  }

  private end(fetch: Fetch, data: Data | undefined): void {
    if (this.fetches.get(fetch.key) !== fetch) return;
    this.fetches.delete(fetch.key);
    if (fetch.key !== fetch.name.uri) this.withSelectors--;
    const nowMs = this.port.clock.now();
    for (const { done, issuedAtMs, earlierRetransmissions } of fetch.waiters) {
      done?.({
        name: fetch.name,
        data,
        failure: data ? undefined : (fetch.nack ?? "timeout"),
        issuedAtMs,
        delayMs: nowMs - issuedAtMs,
        lastDelayMs: nowMs - Math.max(issuedAtMs, fetch.sentAtMs),
        retransmissions: fetch.retransmissions - earlierRetransmissions,
      });
    }
  }
}
