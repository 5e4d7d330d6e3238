import { closeSync, openSync, readSync } from "node:fs";
import { InputError, messageOf } from "../runtime/errors.js";
import { decodeText } from "../runtime/text.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "is a folder, not a file",
  EACCES: "permission denied",
};

/** Turns a failed file operation into an input error. */
export function fileError(file: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error), { file });
}

/** Runs `action`, and reports its input errors as lying in `file`. */
export function inFile<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.place.file) throw error;
    throw new InputError(error.reason, { ...error.place, file });
  }
}

/** Reads in pieces, because a pipe has no size to check beforehand. */
function readBounded(file: string, maxMiB: number): Buffer {
  const descriptor = openSync(file, "r");
  try {
    const pieces: Buffer[] = [];
    for (let total = 0; total <= maxMiB * 2 ** 20; ) {
      const piece = Buffer.allocUnsafe(1 << 16);
      const length = readSync(descriptor, piece);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(piece.subarray(0, length));
      total += length;
    }
    throw new InputError(`is larger than the limit of ${maxMiB} MiB`, { file });
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a user's text file, however it was saved. */
export function readText(file: string, maxMiB: number): string {
  try {
    return inFile(file, () => decodeText(readBounded(file, maxMiB)));
  } catch (error) {
    throw fileError(file, error);
  }
}
