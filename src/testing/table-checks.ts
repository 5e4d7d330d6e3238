import type { BreadcrumbsRow, TableDump } from "../forwarder/dump.js";
import { Name, type NameLike } from "../packet/name.js";
import type { Violation } from "./violation.js";

export interface TrailCheckOptions {
  /** Check only the names below this prefix, where other prefixes run other schemes. */
  readonly prefix?: NameLike | undefined;
}

/** One router's part in one name's tree. */
interface Standing {
  readonly id: string;
  readonly holds: boolean;
  readonly rows: readonly BreadcrumbsRow[];
  /** The label of the best next hop, and the router behind it, unless that is the origin. */
  readonly up: string | null;
  readonly parent: string | undefined;
}

function formatRow({ name, in: up, hsrc, out, hcache }: BreadcrumbsRow): string {
  return `(${name}, ${up}, ${hsrc ?? "-"}, ${out}, ${hcache ?? "-"})`;
}

function formatRows(rows: readonly BreadcrumbsRow[]): string {
  return rows.length === 0 ? "no entry" : rows.map(formatRow).join(" and ");
}

function bestNextHop({ fib }: TableDump, name: Name): string | null {
  const matches = fib.filter(({ prefix }) => Name.from(prefix).isPrefixOf(name));
  return matches.sort((a, b) => b.prefix.length - a.prefix.length)[0]?.nextHops[0]?.face ?? null;
}

/** The router and those above it, ending short of a cycle. */
function pathUp(start: Standing, all: ReadonlyMap<string, Standing>): Standing[] {
  const path = new Set<Standing>();
  for (let at: Standing | undefined = start; at && !path.has(at); at = all.get(at.parent ?? "")) path.add(at);
  return [...path];
}

/** The entries that each router should have, worked out from where the copies really are. */
function expectedRows(name: string, all: ReadonlyMap<string, Standing>): Map<string, BreadcrumbsRow[]> {
  const expected = new Map<string, BreadcrumbsRow[]>();
  for (const holder of all.values()) {
    const path = holder.holds ? pathUp(holder, all) : [];
    for (const [hcache, { id, up }] of path.entries()) {
      const out = path[hcache - 1]?.id ?? null;
      const rows = expected.get(id) ?? [];
      if (rows.some((row) => row.out === out && (row.hcache ?? 0) <= hcache)) continue;
      const row = { name, in: up, hsrc: path.length - hcache, out, hcache };
      expected.set(id, [...rows.filter((other) => other.out !== out), row]);
    }
  }
  return expected;
}

function* checkName(name: string, all: ReadonlyMap<string, Standing>): Generator<Violation> {
  const expectations = expectedRows(name, all);
  for (const { id: router, holds, rows } of all.values()) {
    const expected = expectations.get(router) ?? [];
    const below = expected.find((row) => row.out !== null);
    if (holds && below) {
      const actual = `a copy here and another ${below.hcache} hop(s) away behind ${below.out}`;
      yield { invariant: "single-copy", router, name, expected: "one copy on the path", actual };
    }
    for (const row of rows) {
      const right = expected.find(({ out }) => out === row.out);
      const actual = formatRow(row);
      if (!right) {
        const wanted =
          row.out === null
            ? "no entry, as the copy is gone"
            : `no entry for ${row.out}, as no copy lies there`;
        yield { invariant: row.out === null ? "clean" : "sound", router, name, expected: wanted, actual };
      } else if (
        row.in !== right.in ||
        row.hsrc !== right.hsrc ||
        (row.hcache ?? right.hcache) !== right.hcache
      ) {
        yield { invariant: "exact", router, name, expected: formatRow(right), actual };
      }
    }
    for (const row of expected) {
      if (rows.some(({ out }) => out === row.out) || (row.out === null && below)) continue;
      yield { invariant: "complete", router, name, expected: formatRow(row), actual: formatRows(rows) };
    }
  }
}

/** Tables that hold more than they may. */
export function capacityViolations(dumps: readonly TableDump[]): Violation[] {
  return dumps.flatMap(({ id, capacity, store, storeBytes, pit, breadcrumbs, deadNonces }) => {
    const names = new Set(breadcrumbs.map((row) => row.name)).size;
    const sizes = { store: store.length, storeBytes, pit: pit.length, breadcrumbs: names, deadNonces };
    return (Object.keys(sizes) as (keyof typeof sizes)[]).flatMap((table): Violation[] => {
      const most = capacity[table] ?? Number.POSITIVE_INFINITY;
      if (sizes[table] <= most) return [];
      return [
        {
          invariant: "clean",
          router: id,
          expected: `at most ${most} in ${table}`,
          actual: String(sizes[table]),
        },
      ];
    });
  });
}

/** PIT entries that are still there. */
export function pitViolations(dumps: readonly TableDump[]): Violation[] {
  return dumps.flatMap(({ id, pit }) =>
    pit.map(({ name, waiting, asked }): Violation => {
      const actual = `an entry for [${waiting.join(", ")}] that waits on [${asked.join(", ")}]`;
      return { invariant: "clean", router: id, name, expected: "an empty PIT", actual };
    }),
  );
}

/**
 * Checks single copy, sound, complete, exact and clean on the tables of all routers of a network, taken
 * while no packet is in flight. Hcache is checked where the scheme keeps it. A face to a router must be
 * labelled with that router's id.
 */
export function trailViolations(dumps: readonly TableDump[], options: TrailCheckOptions = {}): Violation[] {
  const { prefix = "/" } = options;
  const routers = dumps.map((dump) => {
    const neighbours = dump.faces.filter(({ role }) => role === "router");
    const rows = new Map<string, BreadcrumbsRow[]>();
    for (const row of dump.breadcrumbs) rows.set(row.name, [...(rows.get(row.name) ?? []), row]);
    return { dump, rows, stored: new Set(dump.store), neighbours };
  });
  const names = new Set(routers.flatMap(({ stored, rows }) => [...stored, ...rows.keys()]));
  const violations = [...names].flatMap((uri) => {
    const name = Name.from(uri);
    if (!Name.from(prefix).isPrefixOf(name)) return [];
    const standings = routers.map(({ dump, rows, stored, neighbours }): [string, Standing] => {
      const up = bestNextHop(dump, name);
      const parent = neighbours.find(({ label }) => label === up)?.label;
      return [dump.id, { id: dump.id, holds: stored.has(uri), rows: rows.get(uri) ?? [], up, parent }];
    });
    return [...checkName(uri, new Map(standings))];
  });
  return [...violations, ...pitViolations(dumps), ...capacityViolations(dumps)];
}
