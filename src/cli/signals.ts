import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Aborts when the process is told to stop, with the signal's name as the reason. A second signal kills it. */
function stopSignal(): AbortSignal {
  const controller = new AbortController();
  const stop = (name: NodeJS.Signals): void => {
    for (const other of SIGNALS) process.off(other, stop);
    controller.abort(name);
  };
  for (const name of SIGNALS) process.on(name, stop);
  // A parent that holds an IPC channel, as a testbed does, takes this process with it however it ends.
  if (process.connected) {
    process.once("disconnect", () => controller.abort("SIGHUP"));
    process.channel?.unref();
  } else if (process.send) controller.abort("SIGHUP");
  return controller.signal;
}

/** Runs a server, for which being told to stop is the normal end. */
export async function untilStopped(start: (signal: AbortSignal) => Promise<unknown>): Promise<void> {
  const signal = stopSignal();
  await start(signal).catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });
}

/** Runs a job that cleans up when it is aborted. Then the exit status is the shell's for that signal. */
export async function interruptible(job: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const signal = stopSignal();
  await job(signal).catch((error: unknown) => {
    if (!signal.aborted) throw error;
    process.stderr.write("crumbnet: interrupted\n");
    process.exitCode = 128 + constants.signals[signal.reason as NodeJS.Signals];
  });
}
