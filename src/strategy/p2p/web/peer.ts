import type { Face } from "../../../forwarder/face.js";
import type { Pending, Router } from "../../../forwarder/router.js";
import type { Name } from "../../../packet/name.js";
import type { Data } from "../../../packet/packets.js";
import type { Timer } from "../../../runtime/clock.js";
import { BoundedMap } from "../../../table/bounded-map.js";
import type { WebFieldSpec } from "./fields.js";

const MOST_PATHS = 10_000;
const MOST_NAMES = 50_000;
/** A path is trusted for this long after it last brought something. Then a nearer holder is worth a search. */
const HINT_MS = 10_000;

interface SearchOptions {
  readonly radius: number;
  readonly searchTimeout: number;
}

export interface PushOptions {
  readonly linked: number;
  readonly similar: number;
  readonly pushPackets: number;
  readonly pushBytes: number;
}

/** What one search left at this peer. */
export interface Path {
  /** Towards the requester; undefined if that is this peer. */
  readonly back: Face | undefined;
  /** Towards the first holder that answered. */
  ahead: Face | undefined;
  /** What this peer has pushed along it, as the holder. */
  pushedPackets: number;
  pushedBytes: number;
}

/** Decides how long copies stay in a peer's cache. */
export interface Keeper {
  /** Caches content that came `hops` links from its holder and has `ttl` still to go. */
  keep(router: WebRouter, data: Data, hops: number, ttl: number): void;
  /** A search found the copy here. */
  searched?(name: Name): void;
  /** The copy was sent from here. */
  served?(name: Name): void;
  /** The copy has left the store. */
  forget(name: Name): void;
}

const SENT = {};

/** One peer's tables. */
export class Peer {
  private readonly paths = new BoundedMap<number, Path>(MOST_PATHS);
  private readonly hints = new BoundedMap<string, { path: number; untilMs: number }>(MOST_NAMES);
  private readonly sent = new BoundedMap<string, object>(MOST_NAMES);

  constructor(
    readonly keeper: Keeper,
    /** Undefined if the peer starts no push of its own. */
    readonly push: PushOptions | undefined,
  ) {}

  path(id: number): Path | undefined {
    return id === 0 ? undefined : this.paths.get(id);
  }

  addPath(id: number, back: Face | undefined): void {
    this.paths.set(id, { back, ahead: undefined, pushedPackets: 0, pushedBytes: 0 });
  }

  /** The path over which to ask for a name without searching: the one that brought its page. */
  hint(uri: string, nowMs: number): number | undefined {
    const hint = this.hints.peek(fileOf(uri));
    return hint && hint.untilMs > nowMs ? hint.path : undefined;
  }

  addHint(uri: string, path: number, nowMs: number): void {
    this.hints.set(fileOf(uri), { path, untilMs: nowMs + HINT_MS });
  }

  dropHint(uri: string): void {
    this.hints.delete(fileOf(uri));
  }

  /** Whether the Data has left towards this path's requester, as an answer or as a push. */
  wasSent(path: number, name: Name): boolean {
    return this.sent.peek(`${path}${name.uri}`) !== undefined;
  }

  markSent(path: number, name: Name): void {
    if (path !== 0) this.sent.set(`${path}${name.uri}`, SENT);
  }
}

/** A file's segments share one hint. */
function fileOf(uri: string): string {
  return uri.replace(/\/seg=\d+$/, "");
}

export type WebRouter = Router<SearchOptions, WebFieldSpec, Peer>;

/** What a PIT entry is waiting for. */
interface Note {
  /** Runs while a search is out. */
  timer?: Timer | undefined;
  searches: number;
  /** Sends the requester's latest attempt once more. */
  repeat?: (() => void) | undefined;
  /** Pushes that wait for the saved copy; they get undefined if there is none. */
  readonly pushes: ((data: Data | undefined) => void)[];
}

export function noteOf(pending: Pending): Note {
  pending.note ??= { searches: 0, pushes: [] };
  return pending.note as Note;
}

/** The host that has this name: the peer's saved content, or an origin. The FIB is the index of those. */
export function hostOf(router: WebRouter, name: Name): Face | undefined {
  const face = router.nextHops(name)[0]?.face;
  return face?.role === "host" && face.up ? face : undefined;
}

/** Content on the peer's own machine is never put in its cache too. */
export function isSaved(router: WebRouter, name: Name): boolean {
  return hostOf(router, name)?.local === true;
}
