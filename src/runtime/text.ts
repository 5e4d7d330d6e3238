import { InputError } from "./errors.js";

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
  const zeros = [0, 0] as [number, number];
  const sample = bytes.subarray(0, 1024);
  for (const [index, byte] of sample.entries()) if (byte === 0) zeros[(index % 2) as 0 | 1]++;
  if (zeros[1] > sample.length / 8 && zeros[1] > 4 * zeros[0]) return "utf-16le";
  if (zeros[0] > sample.length / 8 && zeros[0] > 4 * zeros[1]) return "utf-16be";
  return "utf-8";
}

/**
 * Turns a file's bytes into text with "\n" line ends: UTF-8 or UTF-16, with or without a byte-order mark.
 * Bytes of a legacy code page become U+FFFD, which is harmless in a comment; see `refuseUndecoded`.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes("\0")) throw new InputError("is not a text file");
  return text.replace(/\r\n?/g, "\n").replace(/^\uFEFF+/, "");
}

/** Refuses a value that held bytes of an unknown code page, since guessing could merge two names. */
export function refuseUndecoded(value: string): void {
  if (value.includes("\uFFFD")) {
    throw new InputError("holds characters that are not UTF-8 or UTF-16; save the file as UTF-8");
  }
}
