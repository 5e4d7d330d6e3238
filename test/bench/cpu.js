/** The CPU seconds that this process has used, in all its threads and in the kernel. */
export function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Runs `work` once to warm the compiler, and again for the number of things that it does per CPU-second. */
export async function ratePerCpuSecond(work) {
  await work();
  const start = cpuSeconds();
  const count = await work();
  return count / (cpuSeconds() - start);
}
