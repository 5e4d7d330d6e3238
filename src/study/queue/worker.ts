import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Job } from "bullmq";
import type { Redis } from "ioredis";
import { PACKAGE_FOLDER } from "../../input/package.js";
import type { ScenarioFile } from "../../scenario/scenario.js";
import { Pool } from "../pool.js";
import type { Ending } from "../task.js";
import { downloadBundle } from "./bundle.js";
import { connect, type JobData, QUEUE_NAME } from "./connection.js";

/** A run whose worker has been silent this long goes to another. */
const LEASE_MS = 10_000;
/** A run that loses more than this many workers fails, since it may be what kills them. */
const MAX_HANDOVERS = 5;
const PROGRESS_MS = 1000;

interface WorkerOptions {
  /** The Redis server's URL. */
  readonly queue: string;
  /** Runs to make at once; by default one for each core. */
  readonly workers?: number | undefined;
  /** Stop after this long without a run. */
  readonly idleMs?: number | undefined;
  /** Stops it at once. Other workers take over its runs. */
  readonly signal: AbortSignal;
  readonly onLog: (line: string) => void;
}

/** A temporary folder with the files of the studies that this worker has served. */
class Copies {
  private readonly top = mkdtempSync(join(tmpdir(), "crumbnet-worker-"));
  private readonly studies = join(this.top, "studies");
  private readonly byBundle = new Map<string, Promise<ScenarioFile[]>>();

  /** A plug-in's imports find this crumbnet first, and then the packages of the working folder. */
  constructor() {
    mkdirSync(join(this.studies, "node_modules"), { recursive: true });
    symlinkSync(PACKAGE_FOLDER, join(this.studies, "node_modules", "crumbnet"), "junction");
    if (existsSync("node_modules"))
      symlinkSync(resolve("node_modules"), join(this.top, "node_modules"), "junction");
  }

  of(redis: Redis, bundle: string): Promise<ScenarioFile[]> {
    const known = this.byBundle.get(bundle);
    if (known) return known;
    const files = downloadBundle(redis, bundle, mkdtempSync(join(this.studies, "study-")));
    this.byBundle.set(bundle, files);
    files.catch(() => this.byBundle.delete(bundle));
    return files;
  }

  remove(): void {
    rmSync(this.top, { recursive: true, force: true });
  }
}

/** Makes runs for any sweep on the queue, until it is stopped or has been idle for `idleMs`. */
export async function serveQueue({ queue, workers, idleMs, signal, onLog }: WorkerOptions): Promise<void> {
  const { bullmq, redis, address } = await connect(queue, onLog);
  const copies = new Copies();
  const pool = new Pool(workers);
  let busy = 0;
  let lastBusyAtMs = performance.now();

  async function make(job: Job<JobData, Ending>): Promise<Ending> {
    onLog(`started ${job.name}`);
    let nextReportAtMs = 0;
    const task = { ...job.data.task, copies: await copies.of(redis, job.data.bundle) };
    const ending = await pool.run(task, (done) => {
      if (performance.now() < nextReportAtMs) return;
      nextReportAtMs = performance.now() + PROGRESS_MS;
      job.updateProgress(done).catch(() => {});
    });
    // A run that the stop cut short has not failed. Left unanswered, it goes to another worker.
    if (signal.aborted) return new Promise(() => {});
    onLog(`${"error" in ending ? "failed" : "finished"} ${job.name}`);
    return ending;
  }

  const worker = new bullmq.Worker<JobData, Ending>(
    QUEUE_NAME,
    (job) => {
      busy++;
      return make(job).finally(() => {
        busy--;
        lastBusyAtMs = performance.now();
      });
    },
    {
      connection: redis,
      concurrency: pool.size,
      lockDuration: LEASE_MS,
      stalledInterval: LEASE_MS / 4,
      maxStalledCount: MAX_HANDOVERS,
    },
  );
  worker.on("error", (error) => {
    if (redis.status === "ready" && !signal.aborted) onLog(error.message);
  });
  onLog(`serving ${QUEUE_NAME} at ${address}, ${pool.size} at a time`);

  const idle = (): boolean => busy === 0 && performance.now() - lastBusyAtMs >= (idleMs ?? Infinity);
  while (!signal.aborted && !idle()) await sleep(100);
  try {
    await worker.close(signal.aborted || redis.status !== "ready");
  } finally {
    redis.disconnect();
    await pool.close();
    copies.remove();
  }
}
