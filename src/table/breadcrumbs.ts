import type { Name } from "../packet/name.js";
import { BoundedMap } from "./bounded-map.js";
import { EMPTY, removeFrom } from "./lists.js";

/** Says that a copy lies behind the face `out`. */
export interface Crumb<Face> {
  readonly out: Face;
  /** Hops to the nearest such copy, if the scheme counts them. */
  hcache: number | undefined;
  /** The round trip to it from the neighbour, in microseconds, if the scheme measures that. */
  delayUs: number;
  /** When the neighbour last confirmed it, or was asked to. */
  heardAtMs: number;
}

/**
 * All that a router knows of one name's copies. The papers' entry (name, in, Hsrc, out, Hcache) is a trail
 * and one of its crumbs; a trail with no crumb stands for the entry whose `out` is null.
 */
export class Trail<Face> {
  /** From the oldest to the newest. */
  crumbs: readonly Crumb<Face>[] = EMPTY;
  /** The `v` that the parent has from this router: 0 for none, undefined if that is in doubt. */
  told: number | undefined = 0;
  toldDelayUs = 0;
  toldAtMs = Number.NEGATIVE_INFINITY;
  /** When an Interest, and when Data, last passed. */
  tReqMs = Number.NEGATIVE_INFINITY;
  tOutMs = Number.NEGATIVE_INFINITY;
  /** The face towards the origin. */
  in: Face | undefined;

  constructor(
    readonly name: Name,
    towardsOrigin: Face | undefined,
    /** Hops to the origin, if the scheme counts them. */
    public hsrc: number | undefined,
  ) {
    this.in = towardsOrigin;
  }

  crumb(out: Face): Crumb<Face> | undefined {
    for (const crumb of this.crumbs) if (crumb.out === out) return crumb;
    return undefined;
  }

  /** Adds a crumb, or updates the one for that face. */
  mark(out: Face, hcache: number | undefined, delayUs: number, heardAtMs: number): void {
    const known = this.crumb(out);
    if (!known) this.crumbs = this.crumbs.concat([{ out, hcache, delayUs, heardAtMs }]);
    else {
      known.hcache = hcache;
      known.delayUs = delayUs;
      known.heardAtMs = heardAtMs;
    }
  }

  erase(out: Face): void {
    const crumb = this.crumb(out);
    if (!crumb) return;
    const others = this.crumbs.slice();
    removeFrom(others, crumb);
    this.crumbs = others;
  }
}

/** The Breadcrumbs table. Its capacity counts names; when it is full, the least recently used one leaves. */
export class BreadcrumbsTable<Face> {
  private readonly table: BoundedMap<string, Trail<Face>>;

  constructor(
    readonly capacity: number,
    private readonly onDisplaced: (trail: Trail<Face>) => void,
  ) {
    this.table = new BoundedMap(capacity);
  }

  get size(): number {
    return this.table.size;
  }

  /** Counts as a use. */
  get(name: Name): Trail<Face> | undefined {
    return this.table.get(name.uri);
  }

  peek(name: Name): Trail<Face> | undefined {
    return this.table.peek(name.uri);
  }

  /** Starts a trail, in place of any that the name has. */
  add(name: Name, towardsOrigin: Face | undefined, hsrc?: number): Trail<Face> {
    const trail = new Trail(name, towardsOrigin, hsrc);
    const displaced = this.table.set(name.uri, trail);
    if (displaced) this.onDisplaced(displaced);
    return trail;
  }

  remove(name: Name): void {
    this.table.delete(name.uri);
  }

  /** The least recently used trail. */
  oldest(): Trail<Face> | undefined {
    return this.table.oldest();
  }

  trails(): Trail<Face>[] {
    return this.table.values();
  }

  /** Forgets a face, and returns the trails that named it. */
  removeFace(face: Face): Trail<Face>[] {
    const touched = this.trails().filter((trail) => trail.in === face || trail.crumb(face));
    for (const trail of touched) {
      trail.erase(face);
      if (trail.in === face) trail.in = undefined;
    }
    return touched;
  }
}
