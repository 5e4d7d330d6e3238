import type { Face } from "../../forwarder/face.js";
import { QueryResult } from "./valuer.js";

/** What a peer remembers of one query. */
export class Query {
  result: QueryResult = QueryResult.failed;
  /** The best answer so far: how far its holder is, the ticket that it drew, and the way there. */
  hops = -1;
  ticket = 0;
  towardsHolder: Face | undefined = undefined;

  constructor(
    /** The way back; undefined for the peer's own query. */
    public towardsAsker: Face | undefined,
    /** The most hops that any copy had left on arriving. */
    public ttl: number,
    /** -1 if the peer does not know the asker's programme, and only relays. */
    readonly item: number,
    readonly seenSlot: number,
  ) {}
}

const GENERATION_SIZE = 4096;

/**
 * Recent queries by nonce. Two generations take turns, so a query is kept for at least `lifetimeMs` unless 4,096
 * others follow it sooner. A flood comes here for every packet, which is too often for a table in LRU order.
 */
export class QueryLog {
  private young = new Map<number, Query>();
  private old = new Map<number, Query>();
  private turnAtMs = 0;

  constructor(private readonly lifetimeMs: number) {}

  get(nonce: number): Query | undefined {
    return this.young.get(nonce) ?? this.old.get(nonce);
  }

  add(nonce: number, query: Query, nowMs: number): void {
    if (nowMs >= this.turnAtMs || this.young.size >= GENERATION_SIZE) {
      this.old = this.young;
      this.young = new Map();
      this.turnAtMs = nowMs + this.lifetimeMs;
    }
    this.young.set(nonce, query);
  }
}
