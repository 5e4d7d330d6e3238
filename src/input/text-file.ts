import { closeSync, openSync, readSync } from "node:fs";
import { InputError } from "../runtime/errors.js";
import { decodeText } from "../runtime/text.js";
import { unpacked } from "./compression/unpack.js";
import { readingFile } from "./files.js";

function* bounded(pieces: Iterable<Uint8Array>, maxMiB: number): Generator<Uint8Array> {
  let total = 0;
  for (const piece of pieces) {
    total += piece.length;
    if (total > maxMiB * 2 ** 20) throw new InputError(`is larger than the limit of ${maxMiB} MiB`);
    yield piece;
  }
}

function* piecesFrom(descriptor: number): Generator<Uint8Array> {
  for (;;) {
    const piece = Buffer.allocUnsafe(1 << 16);
    const length = readSync(descriptor, piece);
    if (length === 0) return;
    yield piece.subarray(0, length);
  }
}

/** Reads in pieces, because a pipe has no size to check beforehand. */
function readBounded(file: string, maxMiB: number): Buffer {
  const descriptor = openSync(file, "r");
  try {
    const reader = unpacked(bounded(piecesFrom(descriptor), maxMiB));
    return Buffer.concat([...bounded(reader.rest(), maxMiB)]);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a user's text file, however it was saved, and compressed or not. */
export function readText(file: string, maxMiB: number): string {
  return readingFile(file, () => decodeText(readBounded(file, maxMiB)));
}
