import { closeSync, openSync, readSync, type Stats } from "node:fs";
import { gunzipSync } from "node:zlib";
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

export function isGzip(start: Uint8Array): boolean {
  return start[0] === 0x1f && start[1] === 0x8b;
}

function tooLarge(maxMiB: number): InputError {
  return new InputError(`is larger than the limit of ${maxMiB} MiB`);
}

function unzipped(bytes: Buffer, maxMiB: number): Buffer {
  try {
    return isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: maxMiB * 2 ** 20 }) : bytes;
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(maxMiB);
    throw new InputError(`is a damaged gzip file: ${messageOf(error)}`);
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
    throw tooLarge(maxMiB);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a user's text file, however it was saved, and gzipped or not. */
export function readText(file: string, maxMiB: number): string {
  try {
    return inFile(file, () => decodeText(unzipped(readBounded(file, maxMiB), maxMiB)));
  } catch (error) {
    throw fileError(file, error);
  }
}

/** An open stream, such as /dev/stdout. It may lead to a file which is not ours to replace. */
const DESCRIPTOR_PATH = /^\/(dev\/(stdout|stderr|fd\/\d+)|proc\/[^/]+\/fd\/\d+)$/;

/** Whether output goes straight into the path. Renaming a draft would replace a pipe, a device or a stream. */
export function isWrittenThrough(path: string, existing: Stats | undefined): boolean {
  return existing !== undefined && (!existing.isFile() || DESCRIPTOR_PATH.test(path));
}
