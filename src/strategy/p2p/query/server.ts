import type { Face } from "../../../forwarder/face.js";
import type { Router } from "../../../forwarder/router.js";
import { Extension } from "../../../packet/extension.js";
import type { Name } from "../../../packet/name.js";
import { BoundedMap } from "../../../table/bounded-map.js";

const FIELDS = {
  /** On a notice: the query that it is, or answers. */
  query: "sfixed32",
  answer: "bool",
  /** On a query: the selectors of the request. */
  canBePrefix: "bool",
  mustBeFresh: "bool",
  /** On an answer: "I hold it", or else who asked for it and how long ago. */
  holds: "bool",
  queriers: "string[]",
  agesMs: "uint32[]",
  /** On an Interest: answer from the cache, or refuse. */
  fetch: "bool",
  /** On an Interest: it is on its way to the origin. */
  routed: "bool",
} as const;

/** `query-caching` and its baselines all speak this. */
export const queryExtension: Extension<typeof FIELDS> = new Extension("query", FIELDS);

export interface Querier {
  readonly face: Face;
  readonly atMs: number;
}

interface ServerSettings {
  readonly timeoutMs: number;
  /** The most names in the memory of queries. */
  readonly memory: number;
  /** How many queriers are remembered for a name, and how many are tried before giving up on them. */
  readonly queriers: number;
  /** Whether to query after the remembered queriers have all turned out stale. */
  readonly queryAfterStale: boolean;
  /** Whether a querier that turned out stale is forgotten. */
  readonly forget: boolean;
  /** The ids of the servers that this one queries, given its own id and those of its neighbours. */
  choose(id: string, neighbours: readonly string[]): readonly string[];
}

/** One cache server's tables. */
export class Server {
  private readonly memory: BoundedMap<string, { latest: readonly Querier[] }>;
  private directory: { byId: Map<string, Face>; queried: Face[] } | undefined = undefined;

  constructor(readonly settings: ServerSettings) {
    this.memory = new BoundedMap(settings.memory);
  }

  /** Those that asked about the name, the latest first. */
  queriers(name: Name): readonly Querier[] {
    return this.memory.peek(name.uri)?.latest ?? [];
  }

  /** Those that asked about the name, apart from this face. */
  others(name: Name, face: Face): Querier[] {
    return this.queriers(name).filter((querier) => querier.face !== face);
  }

  remember(name: Name, querier: Querier): void {
    const { queriers } = this.settings;
    if (queriers > 0)
      this.memory.set(name.uri, { latest: [querier, ...this.others(name, querier.face)].slice(0, queriers) });
  }

  forget(name: Name, face: Face): void {
    const others = this.others(name, face);
    const known = this.memory.peek(name.uri);
    // In place, since a failed fetch is no reason to remember the name for longer.
    if (known && others.length > 0) known.latest = others;
    else this.memory.delete(name.uri);
  }

  faceTo(router: QueryRouter, id: string): Face | undefined {
    return this.survey(router).byId.get(id);
  }

  queried(router: QueryRouter): Face[] {
    return this.survey(router).queried.filter((face) => face.up);
  }

  facesChanged(): void {
    this.directory = undefined;
  }

  /** Faces that are down count too, so that a failure does not renumber the servers. */
  private survey(router: QueryRouter): NonNullable<Server["directory"]> {
    if (!this.directory) {
      const faces = router.faces().filter((face) => face.role === "router");
      const byId = new Map(faces.map((face) => [face.label, face]));
      const chosen = new Set(this.settings.choose(router.id, [...byId.keys()]));
      this.directory = { byId, queried: [...chosen].flatMap((id) => byId.get(id) ?? []) };
    }
    return this.directory;
  }
}

export type QueryRouter = Router<unknown, typeof FIELDS, Server>;
