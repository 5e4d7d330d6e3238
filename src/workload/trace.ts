import { createHash } from "node:crypto";
import { z } from "zod";
import { readingOptions } from "../input/trace/options.js";
import { Trace } from "../input/trace/trace.js";
import type { Name } from "../packet/name.js";
import { InputError } from "../runtime/errors.js";
import type { OptionsOut } from "../runtime/options.js";
import {
  type Demand,
  defineWorkload,
  type Workload,
  type WorkloadPlan,
  type WorkloadSetting,
} from "./workload.js";

const DEFAULT_RATE = 10;

const traceOptions = {
  file: z
    .string()
    .min(1)
    .describe("The path, relative to the scenario. It may be compressed with gzip or zstd."),
  rate: z
    .number()
    .positive()
    .max(1e6)
    .optional()
    .describe(
      `Poisson requests per consumer per second; the file's times if absent, or else ${DEFAULT_RATE}.`,
    ),
  speed: z.number().positive().optional().describe("Play the file's times this many times faster."),
  keepOffset: z
    .boolean()
    .optional()
    .describe("Traces that set this share one clock, which starts at the earliest of their first requests."),
  ...readingOptions,
};

/** Escaping makes a character up to nine, and this many still fit in a name. */
const MAX_ID_CHARACTERS = 256;

function nameOf(prefix: Name, id: string): Name {
  if (id.length <= MAX_ID_CHARACTERS) return prefix.append(id);
  const digest = createHash("sha256").update(id).digest("hex");
  return prefix.append(`${id.slice(0, MAX_ID_CHARACTERS - digest.length)}~${digest}`);
}

class TracePlan implements WorkloadPlan {
  readonly notices: string[];
  readonly lastRequestMs: number;
  readonly meanBytes: number | undefined;
  /** Clients' consumers, where every client is named after a consumer's router. */
  private readonly named: ReadonlyMap<string, number> | undefined;

  constructor(
    private readonly trace: Trace,
    private readonly pace: { readonly rate: number } | { readonly speed: number },
    private readonly setting: WorkloadSetting,
    readonly fileClock?: WorkloadPlan["fileClock"],
  ) {
    this.meanBytes = trace.meanBytes;
    this.notices = [...trace.notices];
    const byNode = new Map(setting.nodes.map((node, index) => [node, index]));
    this.named = [...trace.clients.keys()].every((client) => byNode.has(client)) ? byNode : undefined;
    if (!this.named && setting.nodes.length > 1) {
      this.notices.push(
        `dealt the trace's clients (${trace.clients.size}) in turn to the ${setting.nodes.length} consumers`,
      );
    }
    const timeOf = this.timetable();
    // Poisson times do not depend on the requests, so the file need not be read to find the last.
    if ("rate" in pace) for (let drawn = 1; drawn < trace.length; drawn++) timeOf(0);
    this.lastRequestMs = timeOf(trace.spanMs);
  }

  countContents(): number {
    return this.trace.countContents();
  }

  start(run: Demand): void {
    const requests = this.trace.requests();
    const timeOf = this.timetable();
    const chance = run.random.stream("consumers");
    const scheduleNext = (): void => {
      const { done, value: request } = requests.next();
      if (done) return;
      const atMs = run.startMs + timeOf(request.timeMs);
      if (atMs >= run.endMs) return;
      run.clock.schedule(Math.max(0, atMs - run.clock.now()), () => {
        const { id, client, sizeBytes } = request;
        const { length } = run.consumers;
        const turn =
          client === undefined ? chance.below(length) : (this.named ?? this.trace.clients).get(client);
        const options = sizeBytes === undefined ? undefined : { sizeBytes };
        run.request((turn ?? 0) % length, nameOf(run.prefix, id), undefined, options);
        scheduleNext();
      });
    };
    scheduleNext();
  }

  /** Returns a function that gives each request's time in turn, the same on every call. */
  private timetable(): (writtenMs: number) => number {
    const { pace, setting } = this;
    if ("speed" in pace) return (writtenMs) => writtenMs / pace.speed;
    const random = setting.random.stream("arrivals");
    let atMs = 0;
    return () => {
      atMs += random.exponential(1000 / (pace.rate * setting.nodes.length));
      return atMs;
    };
  }
}

function prepare(
  { file, rate, speed, keepOffset, ...reading }: OptionsOut<typeof traceOptions>,
  setting: WorkloadSetting,
): WorkloadPlan {
  const opened = Trace.open(setting.resolve(file), { ...reading, untimed: rate !== undefined });
  if (opened.firstMs !== undefined) {
    const clock = { firstMs: opened.firstMs, speed: speed ?? 1, keepOffset };
    return new TracePlan(opened, { speed: clock.speed }, setting, clock);
  }
  if (speed !== undefined || keepOffset) {
    const reason =
      rate === undefined ? "needs a trace with times" : "cannot go with rate, which ignores the times";
    throw new InputError(reason, { path: [keepOffset ? "keepOffset" : "speed"] });
  }
  return new TracePlan(opened, { rate: rate ?? DEFAULT_RATE }, setting);
}

export const trace: Workload<typeof traceOptions> = defineWorkload({
  name: "trace",
  description:
    "The requests of a file, in its order: a list of ids, CSV, a proxy's or web server's log, or oracleGeneral.",
  options: traceOptions,
  prepare,
});
