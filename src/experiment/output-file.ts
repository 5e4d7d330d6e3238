import { closeSync, lstatSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileError } from "../input/files.js";
import { messageOf, RunError } from "../runtime/errors.js";
import { prepareFolder } from "./report/output-folder.js";

const FLUSH_CHARACTERS = 1 << 16;

/** A file that is written piece by piece, and replaces an older one only when it is whole. */
export class OutputFile {
  private readonly draft: string;
  private descriptor: number | undefined;
  private pending = "";

  /** Throws an InputError if it cannot be written, so open it before the work of filling it. */
  constructor(readonly path: string) {
    prepareFolder(dirname(path));
    try {
      // Renaming would replace a link, a pipe or a device, where the user means to write through it.
      const plain = lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? true;
      this.draft = plain ? `${path}.partial` : path;
      this.descriptor = openSync(this.draft, "w");
    } catch (error) {
      throw fileError(path, error);
    }
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= FLUSH_CHARACTERS) this.flush();
  }

  commit(): void {
    this.flush();
    this.close();
    if (this.draft !== this.path) this.attempt(() => renameSync(this.draft, this.path));
  }

  /** Does nothing after `commit`. */
  discard(): void {
    this.close();
    if (this.draft !== this.path) rmSync(this.draft, { force: true });
  }

  private flush(): void {
    this.attempt(() => writeFileSync(this.descriptor as number, this.pending));
    this.pending = "";
  }

  private close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new RunError(`cannot write ${this.path}: ${messageOf(error)}`);
    }
  }
}
