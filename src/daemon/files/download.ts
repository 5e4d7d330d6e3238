import { randomBytes } from "node:crypto";
import { createWriteStream } from "node:fs";
import { chmod, open, realpath, rename, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { FetchResult } from "../../app/file-fetch.js";
import { fileError } from "../../input/files.js";
import { isWrittenThrough } from "../../output/file.js";
import type { NameLike } from "../../packet/name.js";
import { InputError, RunError } from "../../runtime/errors.js";
import { type FetchOptions, fetchTo } from "./fetch.js";

const WRITE_BUFFER_BYTES = 1 << 20;

/** Fetches into a new file in `folder`, hands that to `deliver` if it is good, and leaves nothing there. */
async function viaSpool(
  name: NameLike,
  options: FetchOptions,
  { folder, mode }: { folder: string; mode: number },
  deliver: (spool: string) => Promise<void>,
): Promise<FetchResult> {
  const spool = join(folder, `.crumbnet-${randomBytes(6).toString("hex")}.part`);
  const file = await open(spool, "wx", mode).catch((error: NodeJS.ErrnoException) => {
    throw error.code === "ENOENT"
      ? new InputError("no such folder", { file: folder })
      : fileError(folder, error);
  });
  const sink = file.createWriteStream({ highWaterMark: WRITE_BUFFER_BYTES, flush: true });
  try {
    const result = await fetchTo(name, sink, options);
    await deliver(spool);
    return result;
  } catch (error) {
    const { syscall, message } = error as NodeJS.ErrnoException;
    throw syscall ? new RunError(`cannot write the file: ${message}`) : error;
  } finally {
    sink.destroy();
    await rm(spool, { force: true });
  }
}

function toStream(name: NameLike, options: FetchOptions, sink: () => Writable): Promise<FetchResult> {
  return viaSpool(name, options, { folder: tmpdir(), mode: 0o600 }, async (spool) => {
    const file = await open(spool);
    // A reader that leaves early, as `head` does, may end this process before it can clean up.
    await rm(spool);
    await pipeline(file.createReadStream(), sink(), { signal: options.signal });
  });
}

/**
 * Fetches a file to a path or a stream, which is touched only once all bytes have been verified. A file
 * already at the path is replaced in one step, and keeps its permissions.
 */
export async function download(
  name: NameLike,
  target: string | Writable,
  options: FetchOptions = {},
): Promise<FetchResult> {
  if (typeof target !== "string") return toStream(name, options, () => target);
  const existing = await stat(target).catch((error: NodeJS.ErrnoException): undefined => {
    if (error.code !== "ENOENT") throw fileError(target, error);
  });
  if (existing?.isDirectory() || target === "" || target.endsWith(sep))
    throw new InputError("is a folder; name the file to write", { file: target || "." });
  if (isWrittenThrough(target, existing))
    return toStream(name, options, () => createWriteStream(target, { flags: "a" }));
  const path = existing ? await realpath(target) : target;
  const mode = existing ? existing.mode & 0o777 : 0o666;
  return viaSpool(name, options, { folder: dirname(path), mode }, async (spool) => {
    if (existing) await chmod(spool, mode);
    await rename(spool, path);
  });
}
