// V8 ends the whole process when its heap is full, and nothing can catch that. So whatever grows with the user's
// input looks at the heap now and then, and throws while there is still room. Looking changes no result.

import { RunError } from "./errors.js";
import { setV8Flags } from "./tuning.js";

const MIB = 2 ** 20;
/** V8 keeps three spaces of this size for new objects, in the main thread. */
const SEMI_SPACE_MIB = 16;
/** The share of the heap that is left free, and again the share that garbage may take before it is collected. */
const MARGIN = 0.05;
/** The next look comes soon enough if no step takes more than this. */
const STEP_BYTES = 2 * MIB;
const MAX_STEPS = 1024;

/** What filled the heap, and how to need less. */
const CAUSES = {
  map: "reading the topology; use fewer routers or links",
  network: "building the network; use fewer routers, links or consumers",
  routes: "filling the FIBs, which hold a route to each origin; use fewer origins or routers",
  traffic:
    "holding open requests, stored copies and the strategy's state; use a lower rate, smaller stores or lower limits",
  results: "the figures of each router, link and consumer; use fewer of those, or fewer strategies at once",
} as const;
export type Growth = keyof typeof CAUSES;

// Loaded on first use, so that importing the library stays light.
const v8 = () => process.getBuiltinModule("node:v8");

let limitBytes: number | undefined;
let collector: (() => void) | undefined;
let stepsLeft = 64;

/** The MiB that Node was started with for the "old" or "semi" space, or NaN. */
function givenMiB(space: string): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ").replaceAll("_", "-");
  return Number([...flags.matchAll(new RegExp(`--max-${space}-space-size=(\\d+)`, "g"))].at(-1)?.[1]);
}

function heapLimitBytes(): number {
  if (limitBytes !== undefined) return limitBytes;
  const { resourceLimits } = process.getBuiltinModule("node:worker_threads");
  const wholeMiB = v8().getHeapStatistics().heap_size_limit / MIB;
  const youngMiB = 3 * givenMiB("semi") || (resourceLimits?.maxYoungGenerationSizeMb ?? 3 * SEMI_SPACE_MIB);
  const oldMiB = givenMiB("old") || wholeMiB - youngMiB;
  limitBytes = MIB * (oldMiB > 0 ? Math.min(oldMiB, wholeMiB) : wholeMiB / 2);
  return limitBytes;
}

/** What can still be taken, if the margin stays free and the large tables can double. */
function roomBytes(limit: number): number {
  const used = v8().getHeapStatistics().used_heap_size;
  const spaces = used > limit / 4 ? v8().getHeapSpaceStatistics() : [];
  const large = spaces.filter(({ space_name }) => space_name.includes("large_object"));
  const largeBytes = large.reduce((sum, space) => sum + space.space_used_size, 0);
  return limit - used - Math.max(MARGIN * limit, largeBytes);
}

export function collectGarbage(): void {
  if (collector === undefined) {
    // V8 would also give up on a heap that is four fifths full, if collecting took most of the time.
    setV8Flags("--no-detect-ineffective-gcs-near-heap-limit", "--expose-gc");
    collector = process.getBuiltinModule("node:vm").runInNewContext("gc") as () => void;
  }
  collector();
}

export function outOfMemory(growth?: Growth): RunError {
  const mib = Math.round(heapLimitBytes() / MIB);
  return new RunError(
    `out of memory: Node's heap of ${mib} MiB is too small for ${growth ? CAUSES[growth] : "this run; make it smaller"}, ` +
      `or give Node more, as with NODE_OPTIONS=--max-old-space-size=${2 * mib}`,
  );
}

function look(growth: Growth, bytes = 0): void {
  const limit = heapLimitBytes();
  let room = roomBytes(limit) - bytes;
  if (room < 0) {
    collectGarbage();
    room = roomBytes(limit) - bytes;
    if (room < MARGIN * limit) throw outOfMemory(growth);
  }
  stepsLeft = Math.min(MAX_STEPS, Math.floor((room + MARGIN * limit) / STEP_BYTES));
}

/** Call this for each small step of something that grows. Throws a RunError if the heap is nearly full. */
export function watchMemory(growth: Growth): void {
  if (--stepsLeft < 0) look(growth);
}

/** Call this before one step that takes about so many bytes, as a library's parser does. */
export function needMemory(growth: Growth, bytes: number): void {
  if (bytes > STEP_BYTES) look(growth, bytes);
}

/** As `watchMemory`, for what takes so many bytes in all, some of which it may hold already. */
export function foreseeMemory(growth: Growth, bytes: number): void {
  if (bytes > STEP_BYTES && bytes > heapLimitBytes()) throw outOfMemory(growth);
  watchMemory(growth);
}
