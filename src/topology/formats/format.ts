import { InputError, quote } from "../../runtime/errors.js";
import { countLines, toNumber } from "../../runtime/text.js";
import type { MapBuilder } from "../builder.js";

export const MAX_NESTING = 64;

/** What a file's content cannot tell. */
export interface ReadHints {
  /** The file's name, without its folder. */
  readonly name?: string | undefined;
  /** What the third column of a Rocketfuel .intra file holds. */
  readonly values?: "latencies" | "weights" | undefined;
}

/** A reader for one kind of topology file. */
export interface TopologyFormat {
  readonly name: string;
  /** Whether the text looks like this format. */
  detect(text: string): boolean;
  read(text: string, builder: MapBuilder, hints: ReadHints): void;
}

/** Runs `action`, and gives its input errors a line, which is worked out only if there is one. */
export function onLine<T>(line: () => number, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.place.line) throw error;
    throw new InputError(error.reason, { line: line() });
  }
}

/** The number of the line that holds a position in the text. */
export function lineAt(text: string, offset: number): number {
  return 1 + countLines(text.slice(0, offset));
}

/** Calls `read` for each line that is not blank, without its outer spaces and its `#` comment. */
export function eachLine(text: string, read: (line: string) => void): void {
  let offset = 0;
  onLine(
    () => lineAt(text, offset),
    () => {
      for (const match of text.matchAll(/\S[^\n]*/g)) {
        offset = match.index;
        const line = match[0].replace(/(^|\s)#.*/s, "").trim();
        if (line !== "") read(line);
      }
    },
  );
}

/** A line's columns. A number and its unit are one column, even with a space between. */
export function columnsOf(line: string): string[] {
  return line.replace(/(?<=\d)\s+(?=(?:[numµμ]?s|[kmgt]?i?b(?:ps|\/s))(?:\s|$))/gi, "").split(/\s+/);
}

export function readNumber(what: string, text: string, most = Number.POSITIVE_INFINITY): number {
  const value = toNumber(text);
  if (value !== undefined && value >= 0 && value <= most) return value;
  const range = Number.isFinite(most) ? `from 0 to ${most}` : "from 0 up";
  throw new InputError(`${what} must be a number ${range}, not ${quote(text)}`);
}

export function readPositive(what: string, text: string): number {
  const value = toNumber(text);
  if (value !== undefined && value > 0) return value;
  throw new InputError(`${what} must be a number above 0, not ${quote(text)}`);
}

export function readCount(what: string, text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InputError(`${what} must be a whole number, not ${quote(text)}`);
}
