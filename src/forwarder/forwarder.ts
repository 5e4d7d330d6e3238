import type { Logger } from "pino";
import { decodePacket } from "../packet/codec.js";
import { Name, type NameLike } from "../packet/name.js";
import type { Packet } from "../packet/packets.js";
import type { Clock } from "../runtime/clock.js";
import { InputError, unknownName } from "../runtime/errors.js";
import type { Random } from "../runtime/random.js";
import type { BreadcrumbsTable } from "../table/breadcrumbs.js";
import type { ContentStore } from "../table/content-store.js";
import type { Policy } from "../table/eviction/policy.js";
import { lru } from "../table/eviction/queues.js";
import type { FibEntry, NextHop } from "../table/fib.js";
import type { Counters } from "./counters.js";
import type { Directory, Overview } from "./directory.js";
import { dumpTables, type TableDump } from "./dump.js";
import type { Observer } from "./events.js";
import { Face, type FaceOptions } from "./face.js";
import { onArrival, onFaceLost, onPitExpiry } from "./incoming.js";
import { logObserver } from "./logging.js";
import { AGGREGATIONS, type Aggregation, Plane, type TableLimits } from "./plane.js";
import type { InstalledStrategy, Strategy } from "./strategy.js";
import { StrategyRouter } from "./strategy-router.js";

export const DEFAULT_CACHE_SIZE = 10;
export const DEFAULT_LIMITS: TableLimits = {
  pit: 100_000,
  fib: 1_000_000,
  breadcrumbs: 100_000,
  deadNonces: 100_000,
};

export interface CacheOptions {
  /** The most entries; 0 means no store. It is 10 unless `bytes` is given. */
  readonly size?: number | undefined;
  /** The most payload bytes. */
  readonly bytes?: number | undefined;
  /** LRU by default. */
  readonly policy?: Policy | undefined;
}

export interface ForwarderOptions {
  readonly id: string;
  readonly clock: Clock;
  readonly random: Random;
  /** The strategy of the root prefix. */
  readonly strategy: Strategy;
  readonly cache?: CacheOptions | undefined;
  readonly limits?: Partial<TableLimits> | undefined;
  /** "wait" by default. With "nfd", a second face's Interest is forwarded like a retransmission. */
  readonly aggregation?: Aggregation | undefined;
  /** @internal Below 1, the most of the PIT that one face may hold; a full PIT then makes way for other faces. */
  readonly pitShare?: number | undefined;
  /** @internal Gets what an async hook or timer of a strategy throws. */
  readonly onRejection?: ((error: unknown) => void) | undefined;
  /** The other routers, for a strategy that routes by their ids. Without it the router knows of none. */
  readonly directory?: Directory | undefined;
  /** @internal Without it, an oracle is refused. */
  readonly overview?: Overview | undefined;
  /** Gets drops at level debug and all else at level trace. Its level is read once, here. */
  readonly logger?: Logger | undefined;
}

function count(what: string, value: number | undefined, fallback: number, least: number): number {
  if (value === undefined) return fallback;
  if (value >= least && (Number.isInteger(value) || value === Number.POSITIVE_INFINITY)) return value;
  throw new InputError(`must be a whole number of at least ${least}, not ${value}`, {
    path: what.split("."),
  });
}

/** One ICN router. It is synchronous and does no I/O: time, chance and links come from its caller. */
export class Forwarder {
  readonly id: string;
  /** @internal */
  readonly plane: Plane;
  private observers: readonly Observer[] = [];
  private nextFaceId = 1;

  constructor(options: ForwarderOptions) {
    const { id, clock, random, strategy, cache = {}, limits = {}, aggregation = "wait", logger } = options;
    if (!AGGREGATIONS.includes(aggregation))
      throw new InputError(unknownName("aggregation", String(aggregation), AGGREGATIONS));
    const unbounded = Number.POSITIVE_INFINITY;
    const capacity = count(
      "cache.size",
      cache.size,
      cache.bytes === undefined ? DEFAULT_CACHE_SIZE : unbounded,
      0,
    );
    this.id = id;
    this.plane = new Plane(
      {
        id,
        clock,
        random,
        aggregation,
        pitShare: options.pitShare ?? 1,
        onRejection: options.onRejection,
        directory: options.directory,
        overview: options.overview,
        storeEntries: capacity,
        storeBytes: count("cache.bytes", cache.bytes, unbounded, 0),
        policy: cache.policy ?? lru,
        pit: count("limits.pit", limits.pit, DEFAULT_LIMITS.pit, 1),
        fib: count("limits.fib", limits.fib, DEFAULT_LIMITS.fib, 1),
        breadcrumbs: count("limits.breadcrumbs", limits.breadcrumbs, DEFAULT_LIMITS.breadcrumbs, 1),
        deadNonces: count("limits.deadNonces", limits.deadNonces, DEFAULT_LIMITS.deadNonces, 1),
      },
      onPitExpiry,
    );
    const log = logger && logObserver(logger, id, () => clock.now());
    if (log) this.observe(log);
    this.setStrategy(Name.root, strategy);
  }

  get store(): ContentStore {
    return this.plane.store;
  }

  get breadcrumbs(): BreadcrumbsTable<Face> {
    return this.plane.breadcrumbs;
  }

  /** The number of PIT entries. */
  get pendingCount(): number {
    return this.plane.pit.size;
  }

  get counters(): Readonly<Counters> {
    return this.plane.counters;
  }

  /** What its strategies have counted with `router.count`. */
  get counts(): Record<string, number> {
    return Object.fromEntries(this.plane.counts?.totals ?? []);
  }

  get faces(): Face[] {
    return [...this.plane.faces];
  }

  /** Every table as plain data. Looking changes nothing. */
  dump(): TableDump {
    return dumpTables(this.plane);
  }

  /** Returns a function that removes the observer. */
  observe(observer: Observer): () => void {
    this.setObservers([...this.observers, observer]);
    return () => this.setObservers(this.observers.filter((other) => other !== observer));
  }

  /** Sets the one listener for `router.explain`. It is no observer, so a run that is metered builds no text. */
  hearReasons(listener: ((reason: string) => void) | undefined): void {
    this.plane.onReason = listener;
  }

  receive(face: Face, packet: Packet): void {
    onArrival(this.plane, face, packet);
  }

  /** A malformed packet is counted and dropped. */
  receiveBytes(face: Face, bytes: Uint8Array): void {
    const packet = decodePacket(bytes);
    if (packet) this.receive(face, packet);
    else this.plane.drop("malformed", face);
  }

  addFace(options: FaceOptions): Face {
    const face = new Face(this.nextFaceId++, options);
    this.plane.faces.add(face);
    this.tellStrategies((router) => router.hooks.onFaceUp(router, face));
    return face;
  }

  /** A face that is down keeps its routes, but loses its PIT records and Breadcrumbs entries. */
  setFaceUp(face: Face, up: boolean): void {
    this.plane.run(() => {
      if (face.up === up || !this.plane.faces.has(face)) return;
      face.up = up;
      if (up) for (const router of this.plane.strategies.values()) router.hooks.onFaceUp(router, face);
      else onFaceLost(this.plane, face);
    });
  }

  /** @internal While it is set, the face comes last among any name's next hops, whatever its cost. */
  setLastChoice(face: Face, last: boolean): void {
    this.plane.fib.setLastChoice(face, last);
    this.routesChanged();
  }

  removeFace(face: Face): void {
    this.plane.run(() => {
      if (!this.plane.faces.delete(face)) return;
      face.up = false;
      const routed = this.plane.fib.removeFace(face);
      onFaceLost(this.plane, face);
      if (routed) this.routesChanged();
    });
  }

  /** The next hops of the longest prefix that matches, cheapest first. */
  nextHops(name: NameLike): readonly NextHop<Face>[] {
    return this.plane.fib.lookup(Name.from(name));
  }

  /** @internal */
  get routes(): FibEntry<Face>[] {
    return this.plane.fib.entries();
  }

  /** Replaces a prefix's next hops. */
  setRoutes(prefix: NameLike, nextHops: readonly NextHop<Face>[]): void {
    this.plane.fib.set(Name.from(prefix), nextHops);
    this.routesChanged();
  }

  addRoute(prefix: NameLike, face: Face, cost = 0): void {
    this.setRoutes(prefix, [...this.hopsBut(prefix, face), { face, cost }]);
  }

  removeRoute(prefix: NameLike, face: Face): void {
    this.setRoutes(prefix, this.hopsBut(prefix, face));
  }

  setStrategy(prefix: NameLike, strategy: Strategy): void {
    const router = new StrategyRouter(this.plane, Name.from(prefix), strategy);
    this.plane.strategies.get(router.prefix)?.stop();
    this.plane.install(router);
    this.plane.run(() => router.hooks.onStart(router));
  }

  strategyFor(name: NameLike): Strategy {
    return this.plane.routerFor(Name.from(name)).strategy;
  }

  /** Forgets all but the configuration (faces, routes, strategies) and the counters, and tells nobody. */
  restart(): void {
    this.plane.run(() => {
      this.plane.restarts++;
      this.plane.emptyTables();
      for (const { prefix, strategy } of [...this.plane.strategies.values()])
        this.setStrategy(prefix, strategy);
    });
  }

  /** Cancels every timer. */
  close(): void {
    this.plane.expiry.clear();
    for (const router of this.plane.strategies.values()) router.stop();
  }

  private hopsBut(prefix: NameLike, face: Face): NextHop<Face>[] {
    return this.plane.fib.get(Name.from(prefix)).filter((hop) => hop.face !== face);
  }

  private routesChanged(): void {
    this.tellStrategies((router) => router.hooks.onRoutesChanged(router));
  }

  private tellStrategies(tell: (router: InstalledStrategy) => void): void {
    this.plane.run(() => {
      for (const router of this.plane.strategies.values()) tell(router);
    });
  }

  private setObservers(observers: readonly Observer[]): void {
    this.observers = observers;
    this.plane.observer =
      observers.length <= 1
        ? observers[0]
        : (event) => {
            for (const observer of observers) observer(event);
          };
  }
}
