// V8's defaults suit a web server. These change them for the whole process, and change no result.

const V8_MAJOR = Number.parseInt(process.versions.v8, 10);
/** From this many routers on, memory counts for more than the time that further collections take. */
const MANY_ROUTERS = 60_000;

export function setV8Flags(...flags: string[]): void {
  // Loaded on first use, so that importing the library stays light.
  for (const flag of flags) process.getBuiltinModule("node:v8").setFlagsFromString(flag);
}

/** V8 lets garbage grow to three times what is live. For a very large network, this cuts that to 30%. */
export function tuneForRouters(count: number): void {
  if (count >= MANY_ROUTERS) setV8Flags("--heap-growing-percent=30");
}

/**
 * Node 20 optimizes so eagerly that a short run spends a quarter of its CPU on code that it never gets to use.
 * Later versions lack the flag. A thread that starts after a change of flags cannot use the stored bytecode.
 */
export function tuneForOneThread(): void {
  if (V8_MAJOR === 11) setV8Flags("--interrupt-budget=270000");
}

/**
 * Each dead packet holds a buffer until it is collected, so a daemon's heap is kept small. Its collections are then
 * too short to share with other threads. V8 complains of a flag that it lacks, and these are known up to Node 22.
 */
export function tuneForDaemon(): void {
  if (V8_MAJOR > 12) return;
  setV8Flags(
    "--semi-space-growth-factor=1",
    "--heap-growing-percent=60",
    "--no-parallel-scavenge",
    "--no-concurrent-array-buffer-sweeping",
  );
}
