import { gzipSync } from "node:zlib";

/** What editors, shells and systems make of a text file. A reader gives the same result for each. */
export const WAYS_TO_SAVE: Record<string, (text: string) => string | Uint8Array> = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16 and CRLF": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "big-endian UTF-16 and no mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "CR line ends": (text) => text.replaceAll("\n", "\r"),
  "blank lines and trailing spaces": (text) => `\n${text.replaceAll("\n", " \n\n")}`,
  "no last line end": (text) => text.trimEnd(),
  "a DOS end mark": (text) => `${text}\x1a`,
  gzip: (text) => gzipSync(text),
};
