import { InputError, quote } from "../../runtime/errors.js";
import type { MapBuilder } from "../builder.js";

/** A reader for one kind of topology file. */
export interface TopologyFormat {
  readonly name: string;
  /** Whether the text looks like this format. */
  detect(text: string): boolean;
  read(text: string, builder: MapBuilder): void;
}

/** Calls `read` for each line, and gives its input errors that line's number. */
export function eachLine(text: string, read: (line: string) => void): void {
  for (const [index, line] of text.split("\n").entries()) {
    try {
      read(line);
    } catch (error) {
      if (!(error instanceof InputError) || error.place.line) throw error;
      throw new InputError(error.reason, { line: index + 1 });
    }
  }
}

/** A plain decimal number, or undefined. `Number` alone would take "", "0x10" and "Infinity". */
export function toNumber(text: string | undefined): number | undefined {
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text ?? "") ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}

export function readNumber(what: string, text: string, most = Number.POSITIVE_INFINITY): number {
  const value = toNumber(text);
  if (value !== undefined && value >= 0 && value <= most) return value;
  const range = Number.isFinite(most) ? `from 0 to ${most}` : "from 0 up";
  throw new InputError(`${what} must be a number ${range}, not ${quote(text)}`);
}
