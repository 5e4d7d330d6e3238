import type { Command } from "@commander-js/extra-typings";
import type { DaemonFaceRow, DaemonStatus } from "../../daemon/status.js";
import { PACKET_KINDS, type PacketKind } from "../../forwarder/counters.js";
import { InputError } from "../../runtime/errors.js";
import { DAEMON, flagValue, parseNumber } from "../flags.js";
import { print, printJson, table } from "../output.js";

const DEFAULT_ROWS = 20;

type Cell = string | number | null;

function total(counts: Record<PacketKind, number>): number {
  return PACKET_KINDS.reduce((sum, kind) => sum + counts[kind], 0);
}

function faceRow(face: DaemonFaceRow): Cell[] {
  const { label, address, role, onDemand, trusted, keyed, up, neighbour, received, sent } = face;
  const standing = `${onDemand ? "on demand" : trusted ? "trusted" : "untrusted"}${keyed ? ", keyed" : ""}${face.format === "ndn" ? ", NDN" : ""}`;
  const state = `${up ? "up" : "down"}${neighbour && neighbour !== "alive" ? `, ${neighbour}` : ""}`;
  return [label, address, role, standing, state, total(received), total(sent)];
}

function render(status: DaemonStatus, most: number): string {
  const section = (
    title: string,
    header: string[],
    rows: Cell[][],
    textColumns: number,
    limit = most,
  ): string => {
    if (rows.length === 0) return title;
    const shown = rows.slice(0, limit).map((row) => row.map((cell) => String(cell ?? "-")));
    const more = rows.length > limit ? `\n... and ${rows.length - limit} more (--rows)` : "";
    return `${title}\n${`${table([header, ...shown], textColumns)}${more}`.replace(/^/gm, "  ")}`;
  };
  const { sizes, capacity, faces, fib, strategies, pit, store, breadcrumbs } = status;
  const filled = (key: "store" | "storeBytes" | "pit" | "breadcrumbs"): string =>
    `${sizes[key]}${capacity[key] === null ? "" : ` of ${capacity[key]}`}`;
  const { drops, ...events } = status.counters;
  const counts = [
    ...Object.entries(events),
    ...Object.entries(drops).map(([why, n]) => [`dropped: ${why}`, n]),
    // A daemon of an earlier release has none.
    ...Object.entries(status.counts ?? {}).map(([name, n]) => [`counted: ${name}`, n]),
  ];
  const megabytes = Math.round(status.rssBytes / 1e6);
  return [
    `${status.id} on ${status.listen.join(" and ")}: process ${status.pid}, up ${Math.round(status.uptimeMs / 1000)} s, ${megabytes} MB`,
    section(
      `Faces: ${faces.length}`,
      ["face", "address", "role", "standing", "state", "received", "sent"],
      faces.map(faceRow),
      5,
    ),
    section(
      `FIB: ${fib.length}`,
      ["prefix", "next hop", "cost"],
      fib.flatMap(({ prefix, nextHops }) => nextHops.map(({ face, cost }) => [prefix, face, cost])),
      2,
    ),
    section(
      "Strategies",
      ["prefix", "strategy"],
      strategies.map(({ prefix, strategy }) => [prefix, strategy]),
      2,
    ),
    section(
      `PIT: ${filled("pit")}`,
      ["name", "waiting", "asked"],
      pit.map(({ name, waiting, asked }) => [name, waiting.join(" "), asked.join(" ")]),
      3,
    ),
    section(
      `Store: ${filled("store")}, ${filled("storeBytes")} bytes`,
      ["name"],
      store.map((name) => [name]),
      1,
    ),
    section(
      `Breadcrumbs: ${filled("breadcrumbs")}`,
      ["name", "in", "out", "Hsrc", "Hcache"],
      breadcrumbs.map((row) => [row.name, row.in, row.out, row.hsrc, row.hcache]),
      3,
    ),
    section("Counters", ["counter", "count"], counts, 1, counts.length),
  ].join("\n\n");
}

export function addStatus(program: Command): void {
  program
    .command("status")
    .description("show a daemon's faces, tables and counters")
    .argument("[daemon]", DAEMON)
    .option("--daemon <daemon>", "the same as the argument")
    .option("--rows <n>", "the most rows of each table; 20 by default")
    .option("--json", "print every row as JSON")
    .action(async (daemon, flags) => {
      const { DaemonControl } = await import("../../daemon/control/client.js");
      const rows = flagValue("--rows", flags.rows, parseNumber) ?? DEFAULT_ROWS;
      if (!Number.isInteger(rows) || rows < 0)
        throw new InputError("must be a whole number", { file: "--rows" });
      const found = await (await DaemonControl.find(daemon ?? flags.daemon)).status();
      if (flags.json) printJson(found);
      else print(render(found, rows));
    });
}
