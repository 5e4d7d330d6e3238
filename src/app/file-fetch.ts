import { createHash, type KeyObject } from "node:crypto";
import type { Name } from "../packet/name.js";
import type { NackReason, Packet } from "../packet/packets.js";
import type { Timer } from "../runtime/clock.js";
import { RunError } from "../runtime/errors.js";
import { Consumer, type Done } from "./consumer.js";
import type { Host, Port } from "./host.js";
import { type FileInfo, manifestName, readManifest } from "./manifest.js";
import { SegmentFetcher } from "./segment-fetcher.js";

const DEFAULT_PATIENCE_MS = 15_000;
const MANIFEST_RETRY_MS = 300;
/** A route may be a moment late, but a name that is refused this often is not there. */
const MOST_REFUSALS = 3;

export interface FileFetchOptions {
  /** The manifest must be signed with this Ed25519 key. */
  readonly publicKey?: KeyObject | undefined;
  /** The file must have this digest, in lower-case hex. */
  readonly sha256?: string | undefined;
  /** A manifest from a store will do, however old. */
  readonly cached?: boolean | undefined;
  /** How long the fetch may go without progress. */
  readonly patienceMs?: number | undefined;
  readonly maxWindow?: number | undefined;
}

export interface FetchResult extends FileInfo {
  readonly elapsedMs: number;
  readonly retransmissions: number;
  readonly segmentsFromCache: number;
}

export interface FileListener {
  /** The manifest has come and passed its checks. Call `resume` to get the content. */
  start(file: FileInfo): void;
  /** The next bytes, not yet verified. Return false to pause until `resume`. */
  content(bytes: Uint8Array): boolean;
  /** All bytes have come, and match the digest. */
  end(result: FetchResult): void;
  fail(error: Error): void;
}

const FAILURES: Readonly<Record<NackReason | "timeout", string>> = {
  timeout: "nothing answered",
  "no-route": "there is no route to it, or its server does not have it",
  congestion: "a router or the server is overloaded",
  duplicate: "the routes to it form a loop",
};

/** Fetches a published file: its manifest, then the segments of that one version, which it verifies. */
export class FileFetch implements Host {
  private readonly consumer: Consumer;
  private readonly patienceMs: number;
  private readonly startedAtMs: number;
  private segments: SegmentFetcher | undefined = undefined;
  private retry: Timer | undefined = undefined;

  constructor(
    private readonly port: Port,
    private readonly name: Name,
    private readonly options: FileFetchOptions,
    private readonly listener: FileListener,
  ) {
    this.consumer = new Consumer(port);
    this.patienceMs = options.patienceMs ?? DEFAULT_PATIENCE_MS;
    this.startedAtMs = port.clock.now();
    // Refuses a name that leaves no room for the version and the segment.
    manifestName(manifestName(name));
    this.retry = port.clock.schedule(0, () => this.findManifest(0));
  }

  receive(packet: Packet): void {
    if (this.consumer.outstanding > 0) this.consumer.receive(packet);
    this.segments?.receive(packet);
  }

  resume(): void {
    this.segments?.resume();
  }

  stop(): void {
    this.retry?.cancel();
    this.consumer.close();
    this.segments?.stop();
  }

  private askManifest(mustBeFresh: boolean, done: Done): void {
    const timeoutMs = Math.min(MANIFEST_RETRY_MS, this.patienceMs);
    this.consumer.request(manifestName(this.name), done, { mustBeFresh, retries: 0, timeoutMs });
  }

  private findManifest(refusals: number): void {
    this.askManifest(!this.options.cached, ({ data, failure = "timeout" }) => {
      const refused = failure === "no-route" ? refusals + 1 : 0;
      if (data) this.checked(() => this.begin(readManifest(data.content, this.name, this.options.publicKey)));
      else if (refused >= MOST_REFUSALS || this.port.clock.now() - this.startedAtMs >= this.patienceMs)
        this.fail(`cannot fetch ${this.name}: ${FAILURES[failure]}`);
      // Asking again at once lets an answer that is slower than the retry still count.
      else if (failure === "timeout") this.findManifest(refused);
      else this.retry = this.port.clock.schedule(MANIFEST_RETRY_MS, () => this.findManifest(refused));
    });
  }

  private begin(file: FileInfo): void {
    const { sha256 = file.sha256, maxWindow } = this.options;
    if (sha256 !== file.sha256)
      throw new RunError(`${this.name} has the SHA-256 ${file.sha256}, not ${sha256}`);
    const hash = createHash("sha256");
    let leftBytes = file.sizeBytes;
    const segments: SegmentFetcher = new SegmentFetcher(
      this.port,
      file,
      { patienceMs: this.patienceMs, maxWindow },
      {
        segment: (content) => {
          if (content.length !== Math.min(file.segmentBytes, leftBytes))
            return this.fail(`${this.name} is corrupt: a segment has the wrong size`);
          leftBytes -= content.length;
          hash.update(content);
          return this.listener.content(content);
        },
        end: () => {
          if (hash.digest("hex") === sha256) this.finish(file, segments);
          else this.fail(`${this.name} is corrupt: its SHA-256 is not the one in its manifest`);
        },
        refused: () => this.checkVersion(file),
        stalled: (segment, failure) =>
          this.fail(
            `cannot fetch segment ${segment} of ${this.name}: ${FAILURES[failure]}${failure === "no-route" ? "; the file may have changed" : ""}`,
          ),
      },
    );
    this.segments = segments;
    this.listener.start(file);
  }

  /** A server refuses the segments of a version that it no longer has, and then waiting is of no use. */
  private checkVersion(file: FileInfo): void {
    if (this.consumer.outstanding > 0) return;
    this.askManifest(true, ({ data }) =>
      this.checked(() => {
        if (data && readManifest(data.content, this.name, this.options.publicKey).version !== file.version)
          this.fail(`${this.name} changed while it was being fetched; fetch it again for the new version`);
      }),
    );
  }

  private finish(file: FileInfo, { retransmissions, fromCache }: SegmentFetcher): void {
    this.stop();
    const elapsedMs = this.port.clock.now() - this.startedAtMs;
    this.listener.end({ ...file, elapsedMs, retransmissions, segmentsFromCache: fromCache });
  }

  private checked(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.fail(error.message);
    }
  }

  private fail(reason: string): false {
    this.stop();
    this.listener.fail(new RunError(reason));
    return false;
  }
}
