import type { Flight, Recording, Step, TableName, TableRow } from "../recording.js";

/** A row as of one step. One that the step removed is still shown, struck out. */
interface ShownRow {
  readonly cells: TableRow;
  readonly state: "kept" | "added" | "removed";
}

/** All that is shown for one step. */
export interface Scene {
  readonly index: number;
  readonly step: Step;
  /** The name whose copies and trails are drawn. */
  readonly focus: string | undefined;
  readonly arrived: readonly Flight[];
  readonly sent: readonly Flight[];
  /** Packets that stay on their links through this step, and how far along each is, from 0 to 1. */
  readonly passing: readonly { readonly flight: Flight; readonly progress: number }[];
  isDown(a: string, b: string): boolean;
  rows(router: string, table: TableName): ShownRow[];
}

function tablesAt(steps: readonly Step[], index: number): Map<string, Map<string, ShownRow>> {
  const tables = new Map<string, Map<string, ShownRow>>();
  for (const [at, { changes }] of steps.slice(0, index + 1).entries()) {
    const now = at === index && at > 0;
    for (const { router, table, added, removed } of changes) {
      const rows = tables.get(`${table} ${router}`) ?? new Map<string, ShownRow>();
      tables.set(`${table} ${router}`, rows);
      for (const cells of removed) {
        if (now) rows.set(cells.join("\n"), { cells, state: "removed" });
        else rows.delete(cells.join("\n"));
      }
      for (const cells of added) rows.set(cells.join("\n"), { cells, state: now ? "added" : "kept" });
    }
  }
  return tables;
}

/** With a name to follow, the packets and rows of other names are left out. */
export function sceneAt({ steps, flights }: Recording, index: number, followed: string | undefined): Scene {
  const step = steps[index] as Step;
  const tables = tablesAt(steps, index);
  const isWanted = (name: string | undefined): boolean => followed === undefined || name === followed;
  const linkChanges = steps.slice(0, index + 1).flatMap(({ links }) => links);
  const progressOf = ({ left, ended }: Flight): number => {
    const [fromMs = 0, toMs = 0] = [steps[left]?.timeMs, steps[ended]?.timeMs];
    return toMs > fromMs ? (step.timeMs - fromMs) / (toMs - fromMs) : 0.5;
  };
  // An update may have a name of its own, and be about the names whose rows it changes.
  const changed = step.changes.flatMap(({ added, removed }) => [...added, ...removed].map(([name]) => name));
  return {
    index,
    step,
    focus: followed ?? step.names.find((name) => changed.includes(name)) ?? step.names[0],
    arrived: flights.filter(({ left, ended }) => ended === index && left !== index),
    sent: flights.filter(({ left }) => left === index),
    passing: flights
      .filter(
        ({ name, left, ended }) =>
          isWanted(name) && left >= 0 && left < index && (ended < 0 || ended > index),
      )
      .map((flight) => ({ flight, progress: progressOf(flight) })),
    isDown: (a, b) => linkChanges.findLast(({ ends }) => ends.includes(a) && ends.includes(b))?.up === false,
    rows: (router, table) =>
      [...(tables.get(`${table} ${router}`)?.values() ?? [])].filter(({ cells }) => isWanted(cells[0])),
  };
}

/** The rows that stand after the step. */
export function standing(rows: readonly ShownRow[]): TableRow[] {
  return rows.filter(({ state }) => state !== "removed").map(({ cells }) => cells);
}

export function packetText({ title, name, marks }: Flight): string {
  return `${title} ${name} ${marks}`.trim();
}

/** Puts /2 before /10. */
export const byName: (a: string, b: string) => number = new Intl.Collator("en", { numeric: true }).compare;
