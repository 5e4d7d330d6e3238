import { serveQueue } from "../../experiment/sweep/queue/worker.js";
import { inFile } from "../../input/files.js";
import { parseDurationMs } from "../../runtime/units.js";
import { plain } from "../output.js";

export async function worker(flags: { queue: string; workers?: number; idle?: string }): Promise<void> {
  const { queue, workers, idle } = flags;
  const idleMs = idle === undefined ? undefined : inFile("--idle", () => parseDurationMs(idle));
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
  const onLog = (line: string): void => void process.stderr.write(`${plain(line)}\n`);
  await serveQueue({ queue, workers, idleMs, signal: stop.signal, onLog });
}
