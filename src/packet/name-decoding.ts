import { Buffer } from "node:buffer";
import { Name } from "./name.js";

const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

// A name crosses several links in quick succession, so recent ones are kept and recognised by their bytes.
const SLOTS = 4096;
const SLOT_BYTES = 64;
const recentNames: (Name | undefined)[] = new Array(SLOTS).fill(undefined);
/** In each slot, the length and then the bytes. */
const recentBytes = new Uint8Array(SLOTS * SLOT_BYTES);

/** Reads the URI in `bytes` from `start` to `end`. Throws if it is not one. */
export function decodeName(bytes: Uint8Array, start: number, end: number): Name {
  const length = end - start;
  if (length === 0 || length >= SLOT_BYTES) return parse(bytes, start, end);
  let slot = 0;
  for (let i = start; i < end; i++) slot = (Math.imul(slot, 31) + (bytes[i] as number)) | 0;
  slot &= SLOTS - 1;
  const base = slot * SLOT_BYTES + 1;
  let same = 0;
  while (same < length && recentBytes[base + same] === bytes[start + same]) same++;
  if (same === length && recentBytes[base - 1] === length) return recentNames[slot] as Name;

  const name = parse(bytes, start, end);
  recentNames[slot] = name;
  recentBytes[base - 1] = length;
  for (let i = same; i < length; i++) recentBytes[base + i] = bytes[start + i] as number;
  return name;
}

function parse(bytes: Uint8Array, start: number, end: number): Name {
  let bits = 0;
  for (let i = start; i < end; i++) bits |= bytes[i] as number;
  const ascii = bits < 0x80 && bytes instanceof Buffer;
  return Name.from(ascii ? bytes.toString("latin1", start, end) : UTF8.decode(bytes.subarray(start, end)));
}
