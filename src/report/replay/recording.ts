// What a replay page holds. The recorder writes it, and the page's script reads it.

import type { PacketKind } from "../../forwarder/counters.js";

export type TableName = "store" | "pit" | "breadcrumbs";

/** A table's row, as text. Its first cell is a name. */
export type TableRow = readonly string[];

interface TableChange {
  readonly router: string;
  readonly table: TableName;
  readonly added: readonly TableRow[];
  readonly removed: readonly TableRow[];
}

export interface PacketView {
  readonly kind: PacketKind;
  /** Such as "Interest" or "Pushed Data". */
  readonly title: string;
  readonly name: string;
  /** The few fields that are drawn on the map: `returnedflag` and `v`. */
  readonly marks: string;
  /** The other fields, the strategy's own among them. */
  readonly fields: string;
  /** What the strategy's legend makes of them. */
  readonly lines: readonly string[];
}

/** One packet's crossing of one link. */
export interface Flight extends PacketView {
  readonly from: string;
  readonly to: string;
  /** The steps at which it left and at which it arrived or was lost; -1 for one outside the recording. */
  readonly left: number;
  ended: number;
  /** Why it did not arrive. */
  lost?: string;
}

/** One event of the emulator and all that it caused: a packet arrives, a request starts, or a timer rings. */
export interface Step {
  readonly timeMs: number;
  /** Where it happened. */
  node: string | undefined;
  /** What happened, and among that the reasons that strategies gave. */
  readonly notes: (string | { readonly why: string })[];
  /** The names that it concerns. */
  readonly names: string[];
  readonly changes: TableChange[];
  /** Links that went down or came back. */
  readonly links: { readonly ends: readonly string[]; readonly up: boolean }[];
}

export interface HostView {
  readonly id: string;
  /** One router, or many for a broadcaster. */
  readonly routers: string[];
}

/** One run. Step 0 holds the tables as they stood when the recording began. */
export interface Recording {
  readonly label: string;
  readonly steps: readonly Step[];
  readonly flights: readonly Flight[];
  readonly hosts: readonly HostView[];
  /** What the fields of its strategies mean: the name of their set, the field, and the meaning. */
  readonly meanings: readonly (readonly [string, string, string])[];
  /** Says why the recording ends before the run does. */
  readonly cutShort: string | undefined;
}

export interface DrawnNode {
  readonly id: string;
  /** The id, or for a host its kind. */
  readonly label: string;
  /** A router's label in the topology file. */
  readonly remark?: string | undefined;
  readonly isHost: boolean;
  readonly x: number;
  readonly y: number;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  /** A router's radius. */
  readonly radius: number;
  readonly nodes: readonly DrawnNode[];
  readonly links: readonly (readonly [string, string])[];
}

export interface Replay {
  readonly drawing: Drawing;
  /** The meanings of the words that all strategies share, by what they describe. */
  readonly glossary: Readonly<Record<string, Readonly<Record<string, string>>>>;
  readonly recordings: readonly Recording[];
}
