import { InputError, quote } from "./errors.js";

/** This much of a file's start tells its encoding. */
const ENCODING_SAMPLE_BYTES = 1024;

function declaredEncoding(sample: Uint8Array): string | undefined {
  const start = String.fromCharCode(...sample.subarray(0, 200));
  const label = /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/i.exec(start)?.[1];
  // A declaration that could be read a byte at a time is not in UTF-16, whatever it says.
  return label === undefined || /^(utf|ucs|(us-)?ascii)/i.test(label) ? undefined : label;
}

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
  const zeros = [0, 0] as [number, number];
  const sample = bytes.subarray(0, ENCODING_SAMPLE_BYTES);
  for (const [index, byte] of sample.entries()) if (byte === 0) zeros[(index % 2) as 0 | 1]++;
  const many = Math.max(1, sample.length / 8);
  if (zeros[1] > many && zeros[1] > 4 * zeros[0]) return "utf-16le";
  if (zeros[0] > many && zeros[0] > 4 * zeros[1]) return "utf-16be";
  return declaredEncoding(sample) ?? "utf-8";
}

/**
 * A decoder for a file that starts with these bytes: UTF-8 or UTF-16, with or without a byte-order mark, or
 * what an XML file declares. Bytes of another code page become U+FFFD; see `refuseUndecoded`.
 */
export function decoderFor(start: Uint8Array): InstanceType<typeof TextDecoder> {
  const encoding = encodingOf(start);
  try {
    return new TextDecoder(encoding);
  } catch {
    throw new InputError(`declares the unknown encoding ${quote(encoding)}; save the file as UTF-8`);
  }
}

/** The number of line ends in the text. */
export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/**
 * Gives whole lines "\n" ends, and removes the marks that programs leave at their edges: the byte-order marks
 * of joined files, the NUL that ends a C string, and the Ctrl-Z that ends a DOS file.
 */
export function tidyLines(text: string, firstLine = 1): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the marks to remove
  const tidy = text.replace(/\r\n?/g, "\n").replace(/^[\uFEFF\0]\uFEFF*|[\0\x1a]$/gm, "");
  const nul = tidy.indexOf("\0");
  if (nul < 0) return tidy;
  const line = firstLine + countLines(tidy.slice(0, nul));
  throw new InputError("is not a text file: it holds a NUL byte", line > 1 ? { line } : {});
}

/** Turns a whole file's bytes into text with "\n" line ends. */
export function decodeText(bytes: Uint8Array): string {
  return tidyLines(decoderFor(bytes).decode(bytes));
}

export function isUndecoded(value: string): boolean {
  return value.includes("\uFFFD");
}

/** Refuses a value that held bytes of an unknown code page, since guessing could merge two names. */
export function refuseUndecoded(value: string): void {
  if (isUndecoded(value)) {
    throw new InputError("holds characters that are not UTF-8 or UTF-16; save the file as UTF-8");
  }
}

/** A plain decimal number, or undefined. `Number` alone would take "", "0x10" and "Infinity". */
export function toNumber(text: string | undefined): number | undefined {
  const value = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text ?? "") ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** Spreadsheets that write decimal commas write a thousand as 1.000. */
export function mayBeThousands(text: string): boolean {
  return /^[1-9]\d{0,2}\.\d{3}$/.test(text);
}

/** A heading or an attribute's name in lower case, with only its letters and digits. */
export function plainName(name: string): string {
  return name
    .toLowerCase()
    .replace(/[µμ]/g, "u")
    .replace(/[^\p{L}\p{N}]/gu, "");
}

const TIME_WORDS = {
  ns: /^(ns|nsecs?|nano(s|secs?|seconds?))$/,
  us: /^(us|usecs?|micro(s|secs?|seconds?))$/,
  ms: /^(ms|msecs?|milli(s|secs?|seconds?))$/,
  s: /^(s|secs?|seconds?)$/,
  min: /^(mins?|minutes?)$/,
  h: /^(h|hrs?|hours?)$/,
  d: /^days?$/,
};

/** The unit of time that is the last word of a name such as `arrival_ms`, `timeMillis` or `Delay (seconds)`. */
export function timeUnitIn(name: string): keyof typeof TIME_WORDS | undefined {
  const word = plainName(/(\p{Lu}?\p{Ll}+|\p{Lu}+)\P{L}*$/u.exec(name.slice(-40))?.[1] ?? "");
  return (Object.keys(TIME_WORDS) as (keyof typeof TIME_WORDS)[]).find((unit) => TIME_WORDS[unit].test(word));
}

/** The user's names for a message, such as `"a", "b" and 7 more`. */
export function listed(names: readonly string[], most = 8): string {
  const more = names.length > most ? ` and ${(names.length - most).toLocaleString("en-US")} more` : "";
  return names.slice(0, most).map(quote).join(", ") + more;
}

/** Such as "1 link" or "2,000 links". */
export function counted(n: number, noun: string): string {
  return `${n.toLocaleString("en-US")} ${noun}${n === 1 ? "" : "s"}`;
}

/** A figure for a table, or "-" if there is none. */
export function fixed(value: number | null | undefined, digits: number): string {
  return value?.toFixed(digits) ?? "-";
}
