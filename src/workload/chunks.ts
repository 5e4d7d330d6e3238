import { WindowedPipeline } from "../app/pipeline.js";
import type { Done, Outcome } from "../app/request.js";
import type { Figures } from "../metric/details.js";
import { DelayHistogram } from "../metric/histogram.js";
import { ratio } from "../metric/results.js";
import { Name } from "../packet/name.js";
import type { Clock } from "../runtime/clock.js";
import { InputError } from "../runtime/errors.js";
import { extend } from "../runtime/extend.js";
import type { Contents } from "./contents.js";
import type { Demand } from "./workload.js";

type Ask = Demand["followUp"];

/** Sums up the whole contents that were asked for in the measured period. */
export class CompletionMeter {
  private requests = 0;
  private completed = 0;
  private bytes = 0;
  private completionMs = 0;
  private readonly completions = new DelayHistogram();

  constructor(private readonly warmupMs: number) {}

  add({ issuedAtMs, data, delayMs }: Outcome, bytes: number): void {
    if (issuedAtMs < this.warmupMs) return;
    this.requests++;
    if (!data) return;
    this.completed++;
    this.bytes += bytes;
    this.completionMs += delayMs;
    this.completions.add(delayMs);
  }

  notices(): string[] {
    const failed = this.requests - this.completed;
    return failed > 0
      ? [`${failed} of ${this.requests} contents lack a chunk, and are not in the completion times`]
      : [];
  }

  figures(): Figures {
    const [p50 = null, p95 = null] = this.completions.percentilesMs([50, 95]);
    return {
      contentRequests: this.requests,
      contentsCompleted: this.completed,
      meanCompletionMs: ratio(this.completionMs, this.completed),
      p50CompletionMs: p50,
      p95CompletionMs: p95,
      // A mean of each content's own rate would be infinite after one hit that takes no time.
      goodputBps: ratio(8000 * this.bytes, this.completionMs),
    };
  }
}

/**
 * Turns a way to ask for a packet into a way to ask for a whole content, each through a window of its own. The
 * outcome has the Data of the chunk that came last, or the failure of the first that failed.
 */
export function inChunks(ask: Ask, contents: Contents, clock: Clock, meter: CompletionMeter): Ask {
  return (consumer, target, done, options) => {
    if (options?.onTimeout) {
      const reason = "chunks cannot go with a workload that paces its own retries, as sequence does";
      throw new InputError(reason, { path: ["workload"] });
    }
    const name = Name.from(target);
    const named = options?.sizeBytes;
    const bytes = named ?? contents.bytesOf(name);
    if (!Number.isSafeInteger(bytes) || bytes < 0)
      throw new InputError(`the size of ${name} must be a whole number of bytes, not ${bytes}`);
    const count = contents.chunkCount(bytes);
    const issuedAtMs = clock.now();
    let missing = count;
    let retransmissions = 0;
    const hear: Done = (chunk) => {
      if (missing === 0) return;
      retransmissions += chunk.retransmissions;
      missing = chunk.data ? missing - 1 : 0;
      if (missing > 0) return;
      pipeline.stop();
      const outcome = { ...chunk, name, issuedAtMs, delayMs: clock.now() - issuedAtMs, retransmissions };
      meter.add(outcome, bytes);
      done?.(outcome);
    };
    const pipeline = new WindowedPipeline(
      {
        count,
        ask(index, ended, onTimeout) {
          const sizeBytes = named === undefined ? undefined : contents.chunkBytes(named, index);
          const both: Done = (chunk) => {
            hear(chunk);
            ended(chunk);
          };
          ask(consumer, name.append(index), both, extend(options ?? {}, { sizeBytes, onTimeout }));
        },
      },
      clock,
      contents.window,
    );
    pipeline.fill();
  };
}
