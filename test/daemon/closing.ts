import { onTestFinished } from "vitest";

/** Closes what has started when the test ends. */
export async function closing<T extends { close(): Promise<void> }>(starting: Promise<T>): Promise<T> {
  const started = await starting;
  onTestFinished(() => started.close());
  return started;
}
