import type { Name } from "../packet/name.js";
import type { Interest, Packet } from "../packet/packets.js";
import { Alarm, type Clock } from "../runtime/clock.js";
import type { Random } from "../runtime/random.js";
import { BreadcrumbsTable, type Trail } from "../table/breadcrumbs.js";
import { ContentStore, type StoreListener } from "../table/content-store.js";
import { DeadNonceList } from "../table/dead-nonces.js";
import type { Policy, StoreEntry } from "../table/eviction/policy.js";
import { Fib } from "../table/fib.js";
import { Pit } from "../table/pit.js";
import { PrefixMap } from "../table/prefix-map.js";
import { SharedPit } from "../table/shared-pit.js";
import { Counters, type DropReason, type StrategyCounts } from "./counters.js";
import type { Directory, Overview } from "./directory.js";
import type { Observer } from "./events.js";
import { Face } from "./face.js";
import type { InstalledStrategy } from "./strategy.js";

/** How many entries each table may hold. */
export interface TableLimits {
  readonly pit: number;
  readonly fib: number;
  readonly breadcrumbs: number;
  readonly deadNonces: number;
}

/** What becomes of an Interest from a new face for a pending name: it waits, or it counts as a retransmission. */
export const AGGREGATIONS = ["wait", "nfd"] as const;
export type Aggregation = (typeof AGGREGATIONS)[number];

export interface PlaneSettings extends TableLimits {
  readonly id: string;
  readonly aggregation: Aggregation;
  readonly clock: Clock;
  readonly random: Random;
  readonly pitShare: number;
  readonly onRejection: ((error: unknown) => void) | undefined;
  readonly directory: Directory | undefined;
  readonly overview: Overview | undefined;
  readonly storeEntries: number;
  readonly storeBytes: number;
  readonly policy: Policy;
}

/** /localhost names never cross a network face. */
export function inScope(name: Name, face: Face): boolean {
  return !name.isLocalhost || face.local;
}

/** The state that one forwarder's pipelines share. */
export class Plane implements StoreListener {
  readonly clock: Clock;
  readonly counters = new Counters();
  readonly faces = new Set<Face>();
  readonly fib: Fib<Face>;
  readonly strategies = new PrefixMap<InstalledStrategy>();
  readonly expiry: Alarm;
  counts: StrategyCounts | undefined = undefined;
  observer: Observer | undefined = undefined;
  onReason: ((reason: string) => void) | undefined = undefined;
  /** The id of the face by which the Data now being processed arrived, or else -1. */
  dataSource = -1;
  store!: ContentStore;
  pit!: Pit<Face>;
  breadcrumbs!: BreadcrumbsTable<Face>;
  /** Set while a pipeline runs. What arrives meanwhile, over a face that answers at once, waits its turn. */
  busy = false;
  private deferred: (() => void)[] | undefined = undefined;
  restarts = 0;
  /** The strategy of every name, while there is only one. */
  private onlyRouter: InstalledStrategy | undefined = undefined;
  /** Most routers of a network without faults never need one. */
  private buried: DeadNonceList | undefined = undefined;
  private nonceStream: Random | undefined = undefined;
  private selfFace: Face | undefined = undefined;

  constructor(
    readonly settings: PlaneSettings,
    onExpiry: (plane: Plane, nowMs: number) => void,
  ) {
    this.clock = settings.clock;
    this.fib = new Fib(settings.fib);
    this.expiry = new Alarm(this.clock, (nowMs) => this.run(() => onExpiry(this, nowMs)));
    this.emptyTables();
  }

  /** Stands for the router itself in the PIT, when a strategy makes a request of its own. */
  get self(): Face {
    this.selfFace ??= new Face(0, { label: "self", role: "host", local: true, send() {} });
    return this.selfFace;
  }

  get nonces(): Random {
    this.nonceStream ??= this.settings.random.stream("nonces");
    return this.nonceStream;
  }

  get deadNonces(): DeadNonceList {
    this.buried ??= new DeadNonceList(this.settings.deadNonces, this.clock);
    return this.buried;
  }

  isDead(interest: Interest): boolean {
    return this.buried?.has(interest) === true;
  }

  /** A restarted router draws new numbers, not those of its first start again. */
  stream(label: string): Random {
    return this.settings.random.stream(this.restarts === 0 ? label : `${label} ${this.restarts}`);
  }

  emptyTables(): void {
    const { settings, clock } = this;
    this.expiry.clear();
    const capacity = settings.storeEntries;
    const policy = settings.policy.prepare()({
      capacity,
      random: this.stream("eviction"),
      now: () => clock.now(),
    });
    this.store = new ContentStore(capacity, settings.storeBytes, policy, clock, this);
    this.pit =
      settings.pitShare < 1
        ? new SharedPit(settings.pit, this.expiry, settings.pitShare)
        : new Pit(settings.pit, this.expiry);
    this.buried = undefined;
    this.breadcrumbs = new BreadcrumbsTable(settings.breadcrumbs, this);
  }

  install(router: InstalledStrategy): void {
    this.strategies.set(router.prefix, router);
    this.onlyRouter = this.strategies.size === 1 ? router : undefined;
  }

  /** The root prefix always has a strategy. */
  routerFor(name: Name): InstalledStrategy {
    const only = this.onlyRouter;
    return only === undefined ? (this.strategies.match(name) as InstalledStrategy) : only;
  }

  /** Runs `action` now, or after the pipeline that is running. */
  run(action: () => void): void {
    if (this.busy) {
      this.deferred ??= [];
      this.deferred.push(action);
      return;
    }
    this.busy = true;
    try {
      action();
      this.catchUp();
    } finally {
      this.busy = false;
    }
  }

  catchUp(): void {
    while (this.deferred !== undefined && this.deferred.length > 0) this.deferred.shift()?.();
  }

  drop(reason: DropReason, face: Face, packet?: Packet): void {
    this.counters.drops[reason] = (this.counters.drops[reason] ?? 0) + 1;
    this.observer?.({ type: "drop", face, packet, reason });
  }

  displaced(trail: Trail<Face>): void {
    this.counters.trailsDisplaced++;
    const router = this.routerFor(trail.name);
    router.hooks.onTrailLost(router, trail);
  }

  stored(entry: StoreEntry): void {
    this.observer?.({ type: "store", name: entry.name });
  }

  removed(entry: StoreEntry): void {
    this.observer?.({ type: "remove", name: entry.name });
  }

  evicted(entry: StoreEntry): void {
    this.counters.evictions++;
    this.observer?.({ type: "evict", name: entry.name });
    const router = this.routerFor(entry.name);
    router.hooks.onEvict(router, entry);
  }
}
