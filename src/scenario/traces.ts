import { betweenMs } from "../input/trace/times.js";
import { InputError } from "../runtime/errors.js";
import type { PlacedWorkload } from "./workloads.js";

export function seconds(ms: number): string {
  return `${Math.round(ms) / 1000}s`;
}

/** Starts each trace that keeps its offset as much later as its first request comes after the earliest one's. */
export function withOffsets(workloads: readonly PlacedWorkload[], notices: string[]): PlacedWorkload[] {
  const clocks = workloads.flatMap(({ plan }) => plan.fileClock ?? []);
  const shared = clocks.filter(({ keepOffset }) => keepOffset);
  const firsts = clocks.map(({ firstMs }) => firstMs);
  const apartMs = Math.max(...firsts) - Math.min(...firsts);
  if (apartMs > 0 && clocks.some(({ keepOffset }) => keepOffset === undefined)) {
    notices.push(
      `the traces begin up to ${seconds(apartMs)} apart in their files; each starts at once, unless they set keepOffset: true`,
    );
  }
  if (shared.some(({ speed }) => speed !== shared[0]?.speed))
    throw new InputError("the traces that set keepOffset share one clock, so they need the same speed", {
      path: ["workload"],
    });
  const zeroMs = Math.min(...shared.map(({ firstMs }) => firstMs));
  return workloads.map((placed) => {
    const { plan, stopMs } = placed;
    if (!plan.fileClock?.keepOffset) return placed;
    const startMs = placed.startMs + betweenMs(zeroMs, plan.fileClock.firstMs) / plan.fileClock.speed;
    if (startMs >= stopMs)
      throw new InputError(`a trace stops before its offset of ${seconds(startMs)} is over`, {
        path: ["workload"],
      });
    return { ...placed, startMs, lastRequestMs: Math.min(startMs + (plan.lastRequestMs ?? 0), stopMs) };
  });
}

/** Says which traces go on after the run has ended, or after their workload's `stop`. */
function cutNotices(workloads: readonly PlacedWorkload[], endMs: number): string[] {
  return workloads.flatMap(({ plan, startMs, stopMs }, index) => {
    if (plan.lastRequestMs === undefined) return [];
    const lastMs = startMs + plan.lastRequestMs;
    const [cutMs, what, key] = stopMs < endMs ? [stopMs, "workload", "stop"] : [endMs, "run", "duration"];
    if (lastMs < cutMs) return [];
    const which = workloads.length > 1 ? `the trace of workload.${index}` : "the trace";
    return `only a part of ${which} is played: the ${what} ends at ${seconds(cutMs)}, and the trace at ${seconds(lastMs)}; leave out ${key} to play it all`;
  });
}

/** The scenario's `duration`, or else the time from the warm-up to the end of its longest trace. */
export function measuredMs(
  warmup: number,
  duration: number | undefined,
  workloads: readonly PlacedWorkload[],
  notices: string[],
): number {
  const ends = workloads.flatMap(({ lastRequestMs }) => lastRequestMs ?? []);
  if (ends.length === 0) {
    if (duration === undefined) throw new InputError("is required", { path: ["duration"] });
    return duration;
  }
  const lastMs = Math.max(...ends);
  const ending = `the trace ends at ${seconds(lastMs)}`;
  const onlyTraces = ends.length === workloads.length;
  if (lastMs < warmup && (onlyTraces || duration === undefined))
    throw new InputError(`leaves nothing to measure: ${ending}`, { path: ["warmup"] });
  // A request at the very end of a run is not made, so go just beyond the last.
  const wholeMs = Math.floor(lastMs - warmup) + 1;
  if (duration !== undefined && duration > wholeMs) notices.push(`${ending}, before the run does`);
  notices.push(...cutNotices(workloads, warmup + (duration ?? wholeMs)));
  return duration ?? wholeMs;
}
