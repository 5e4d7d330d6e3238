import {
  closeSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { fileError } from "../input/files.js";
import { InputError, messageOf, RunError } from "../runtime/errors.js";
import { prepareFolder } from "./folder.js";

const FLUSH_CHARACTERS = 1 << 16;

/** A file that is written piece by piece, and replaces an older one only when it is whole. */
export class OutputFile {
  /** Where `path` leads, if it is a link. */
  private readonly target: string;
  private readonly draft: string;
  private descriptor: number | undefined;
  private pending = "";

  /** Throws an InputError if it cannot be written, so open it before the work of filling it. */
  constructor(readonly path: string) {
    prepareFolder(dirname(path));
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      const through = isWrittenThrough(path, existing);
      this.target = existing && !through ? realpathSync(path) : path;
      this.draft = through ? path : `${this.target}.partial`;
      this.descriptor = openSync(this.draft, through ? "a" : "w");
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
    if (this.draft !== this.target) this.attempt(() => renameSync(this.draft, this.target));
  }

  /** Does nothing after `commit`. */
  discard(): void {
    this.close();
    if (this.draft !== this.target) rmSync(this.draft, { force: true });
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

/** The same for two paths to one file. */
function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return resolve(path);
  }
}

/** Opens output files, none of which is another of them or one of the `inputs`. */
export function opener(inputs: readonly string[], opened: OutputFile[]): (path: string) => OutputFile {
  const uses = new Map(inputs.map((path) => [identityOf(path), "an input of the scenario"]));
  return (path) => {
    if (path === "") throw new InputError("an output file needs a name");
    const use = uses.get(identityOf(path));
    if (use) throw new InputError(`is ${use}; choose another name`, { file: path });
    uses.set(identityOf(path), "named for two outputs");
    const file = new OutputFile(path);
    opened.push(file);
    return file;
  };
}

/** An open stream, such as /dev/stdout. It may lead to a file which is not ours to replace. */
const DESCRIPTOR_PATH = /^\/(dev\/(stdout|stderr|fd\/\d+)|proc\/[^/]+\/fd\/\d+)$/;

/** Whether output goes straight into the path. Renaming a draft would replace a pipe, a device or a stream. */
export function isWrittenThrough(path: string, existing: Stats | undefined): boolean {
  return existing !== undefined && (!existing.isFile() || DESCRIPTOR_PATH.test(path));
}
