import type { Network } from "../../emulator/network.js";

interface TracerSetting {
  readonly network: Network;
  readonly periodMs: number;
  /** Writes one row, which starts with the time. */
  row(timeMs: number, cells: readonly (string | number)[]): void;
}

/** One of ndnSIM's trace files. */
export interface Tracer {
  readonly columns: readonly string[];
  /** Subscribes to a run. If it reports by period, it returns the function that writes one period's rows. */
  start(setting: TracerSetting): ((endMs: number) => void) | undefined;
}

/**
 * The files have no quoting, so escape as in a URL whatever would split a column or start a comment in R or
 * pandas, or be run by a spreadsheet.
 */
export function escapeName(name: string): string {
  return name.replace(/[\s\p{Cc}"'#%]|^[=+@-]/gu, (c) =>
    Buffer.from(c).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );
}

function format(cell: string | number): string | number {
  return typeof cell === "string" || Number.isInteger(cell) ? cell : Number(cell.toFixed(9));
}

/** Traces one run. Call the function that it returns when the run has ended, with the end of its requests. */
export function trace(
  tracer: Tracer,
  network: Network,
  periodMs: number,
  write: (text: string) => void,
): (endMs: number) => void {
  write(`${tracer.columns.join("\t")}\n`);
  let periods = 0;
  let unreported = false;
  const nextMs = (): number => Number(((periods + 1) * periodMs).toPrecision(15));
  const closePeriod = (): void => {
    report?.(nextMs());
    periods++;
    unreported = false;
  };
  // Periods close when a later event shows that they have passed. A timer would add events to the run.
  const catchUp = ({ timeMs }: { timeMs: number }): void => {
    while (report && nextMs() <= timeMs) closePeriod();
    unreported = true;
  };
  for (const type of ["lost", "receive", "send", "hit", "miss", "expire", "reject"] as const)
    network.on(type, catchUp);
  const report = tracer.start({
    network,
    periodMs,
    row: (timeMs, cells) => write(`${[timeMs / 1000, ...cells].map(format).join("\t")}\n`),
  });
  return (endMs) => {
    while (report && (unreported || nextMs() <= endMs)) closePeriod();
  };
}
