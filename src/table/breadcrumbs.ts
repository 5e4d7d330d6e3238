import { Name } from "../packet/name.js";
import { EMPTY, withLast, without } from "../runtime/lists.js";
import { NameTable, type Row } from "./name-table.js";
import { Queue, type Queued } from "./queue.js";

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
export class Trail<Face> implements Row<Trail<Face>>, Queued<Trail<Face>> {
  // These three are the table's own.
  nextRow: Trail<Face> | undefined = undefined;
  older: Trail<Face> | undefined = undefined;
  newer: Trail<Face> | undefined = undefined;

  /** From the oldest to the newest. */
  crumbs: readonly Crumb<Face>[] = EMPTY;
  /** The `v` that the parent has from this router: 0 for none, undefined if that is in doubt. */
  told: number | undefined = 0;
  toldDelayUs = 0;
  toldAtMs = Number.NEGATIVE_INFINITY;
  /** When an Interest, and when Data, last passed, if the scheme keeps these times. Otherwise they take no room. */
  declare tReqMs: number | undefined;
  declare tOutMs: number | undefined;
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
    const { crumbs } = this;
    for (let i = 0; i < crumbs.length; i++) if ((crumbs[i] as Crumb<Face>).out === out) return crumbs[i];
    return undefined;
  }

  /** Adds a crumb, or updates the one for that face. */
  mark(out: Face, hcache: number | undefined, delayUs: number, heardAtMs: number): void {
    const known = this.crumb(out);
    if (known !== undefined) {
      known.hcache = hcache;
      known.delayUs = delayUs;
      known.heardAtMs = heardAtMs;
    } else this.crumbs = withLast(this.crumbs, { out, hcache, delayUs, heardAtMs });
  }

  erase(out: Face): void {
    for (let crumb = this.crumb(out); crumb; crumb = this.crumb(out))
      this.crumbs = without(this.crumbs, crumb);
  }
}

/** The Breadcrumbs table. Its capacity counts names; when it is full, the least recently used one leaves. */
export class BreadcrumbsTable<Face> extends NameTable<Trail<Face>> {
  private readonly byUse = new Queue<Trail<Face>>();

  constructor(
    readonly capacity: number,
    private readonly listener: { displaced(trail: Trail<Face>): void },
  ) {
    super();
  }

  /** Counts as a use. */
  get(name: Name): Trail<Face> | undefined {
    const trail = this.row(name);
    if (trail !== undefined) this.byUse.renew(trail);
    return trail;
  }

  peek(name: Name): Trail<Face> | undefined {
    return this.row(name);
  }

  /** Starts a trail, in place of any that the name has. */
  add(name: Name, towardsOrigin: Face | undefined, hsrc?: number): Trail<Face> {
    this.remove(name);
    const displaced = this.count >= this.capacity ? this.oldest() : undefined;
    if (displaced) this.remove(displaced.name);
    const trail = new Trail(Name.from(name), towardsOrigin, hsrc);
    this.addRow(trail);
    this.byUse.add(trail);
    if (displaced) this.listener.displaced(displaced);
    return trail;
  }

  remove(name: Name): void {
    const trail = this.row(name);
    if (trail === undefined) return;
    this.removeRow(trail);
    this.byUse.remove(trail);
  }

  /** The least recently used trail. */
  oldest(): Trail<Face> | undefined {
    return this.byUse.oldest;
  }

  /** A copy, from the least recently used on. */
  trails(): Trail<Face>[] {
    return this.byUse.items();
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
