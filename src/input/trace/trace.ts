import { statSync } from "node:fs";
import { resolve } from "node:path";
import { LRUCache } from "lru-cache";
import { InputError, quote } from "../../runtime/errors.js";
import { counted, listed } from "../../runtime/text.js";
import { readingFile } from "../files.js";
import { countDistinct, RepeatWatch } from "./distinct.js";
import { Findings } from "./findings.js";
import { type Layout, layoutOf } from "./layout.js";
import type { Reading } from "./options.js";
import { requestsOf, type TraceRequest } from "./requests.js";

const MAX_CLIENTS = 1_000_000;

/** Changes whenever the file does. */
function versionOf(file: string): string {
  const stats = readingFile(file, () => statSync(file));
  if (stats.isFile()) return `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
  const reason = stats.isDirectory()
    ? "is a folder, not a file"
    : "must be a file, since it is read once for each run";
  throw new InputError(reason, { file });
}

/** A sweep loads the same trace for every run, and need check it only once. */
const checked = new LRUCache<string, Trace>({ max: 8 });

/** A trace file, every line of which has been checked. Its requests stay on disk. */
export class Trace {
  readonly layout: Layout;
  readonly length: number = 0;
  /** From the first request to the last. */
  readonly spanMs: number = 0;
  /** The first request's time, as the file gives it. */
  readonly firstMs: number | undefined;
  /** Of the requests that give a size. */
  readonly meanBytes: number | undefined;
  /** The clients, numbered in the order of their first requests. */
  readonly clients = new Map<string, number>();
  readonly notices: readonly string[];
  private contents: number | undefined = undefined;

  private constructor(
    private readonly file: string,
    private readonly version: string,
    private readonly reading: Reading,
  ) {
    this.layout = layoutOf(file, reading);
    if (reading.operations && reading.operations !== "all" && this.layout.columns.operation === undefined)
      throw new InputError('has no column of operations to choose from; name one in "columns"');
    const [findings, repeats] = [new Findings(), new RepeatWatch()];
    let [sized, bytes] = [0, 0];
    for (const { id, timeMs, client, sizeBytes } of requestsOf(file, this.layout, reading, findings)) {
      this.length++;
      this.spanMs = timeMs;
      repeats.add(id);
      findings.watchId(id);
      if (sizeBytes !== undefined) [sized, bytes] = [sized + 1, bytes + sizeBytes];
      if (client !== undefined && !this.clients.has(client)) this.addClient(client);
    }
    if (this.length === 0) {
      const only = `, only ${listed([...findings.leftOut])}; "operations" chooses the rows`;
      throw new InputError(`holds no requests${findings.notRequests > 0 ? only : ""}`);
    }
    this.firstMs = findings.firstMs;
    this.meanBytes = sized > 0 ? bytes / sized : undefined;
    const notices = [...this.layout.notices, ...findings.notices(this.length)];
    if (!repeats.found && findings.cutUrls === 0) notices.push(this.noRepeats());
    this.notices = notices.map((notice) => `${file}: ${notice}`);
  }

  /** Throws an InputError at the first bad line. */
  static open(file: string, reading: Reading): Trace {
    const version = versionOf(file);
    const key = JSON.stringify([file, resolve(file), version, reading]);
    const trace = checked.get(key) ?? readingFile(file, () => new Trace(file, version, reading));
    checked.set(key, trace);
    return trace;
  }

  /** Reads the file again from its start. */
  *requests(): Generator<TraceRequest> {
    this.refuseChanged();
    yield* requestsOf(this.file, this.layout, this.reading);
    this.refuseChanged();
  }

  /** The number of distinct ids. */
  countContents(): number {
    this.contents ??= countDistinct(this.requests(), ({ id }) => id);
    return this.contents;
  }

  private noRepeats(): string {
    const { WATCHED } = RepeatWatch;
    const which = this.length > WATCHED ? `none of the first ${counted(WATCHED, "id")}` : "no id";
    const [first] = this.requests();
    return `${which} repeats, so no request for one can be a hit; if ${quote(first?.id ?? "")} is not an id, set "columns" or "delimiter"`;
  }

  private refuseChanged(): void {
    if (versionOf(this.file) !== this.version)
      throw new InputError("has changed since the scenario was loaded", { file: this.file });
  }

  private addClient(client: string): void {
    if (this.clients.size === MAX_CLIENTS)
      throw new InputError(
        `has more than ${counted(MAX_CLIENTS, "client")}; leave them out with "columns: { client: false }"`,
      );
    // A copy, because a piece of a string keeps the whole block of the file alive.
    this.clients.set(Buffer.from(client).toString(), this.clients.size);
  }
}
