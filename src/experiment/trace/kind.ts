import { createHash } from "node:crypto";
import type { NetworkOptions, OriginOptions } from "../../emulator/options.js";
import type { Name } from "../../packet/name.js";
import { makeData } from "../../packet/packets.js";
import { InputError } from "../../runtime/errors.js";
import type { OptionsOut } from "../../runtime/options.js";
import { defineRig, type Rig, type RigKind, type RigRun, type RigSetting } from "../rig.js";
import { DEFAULT_RATE, traceOptions } from "./options.js";
import type { TraceRequest } from "./requests.js";
import { Trace } from "./trace.js";

/** Escaping makes a character up to nine, and this many still fit in a name. */
const MAX_ID_CHARACTERS = 256;

function nameOf(prefix: Name, id: string): Name {
  if (id.length <= MAX_ID_CHARACTERS) return prefix.append(id);
  const digest = createHash("sha256").update(id).digest("hex");
  return prefix.append(`${id.slice(0, MAX_ID_CHARACTERS - digest.length)}~${digest}`);
}

class TraceRig implements Rig {
  readonly notices: string[];
  readonly lastRequestMs: number;
  /** Clients' consumers, where every client is named after a consumer's router. */
  private readonly named: ReadonlyMap<string, number> | undefined;
  /** The sizes of the contents that are being fetched, so that the origin need not know those of all. */
  private readonly wanted = new Map<string, { sizeBytes: number; requests: number }>();

  constructor(
    private readonly trace: Trace,
    private readonly pace: { readonly rate: number } | { readonly speed: number },
    private readonly setting: RigSetting,
  ) {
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

  configure(options: NetworkOptions): NetworkOptions {
    if (this.trace.layout.columns.size === undefined) return options;
    const sized = (origin: OriginOptions): OriginOptions => ({
      ...origin,
      produce: (interest) => {
        const sizeBytes = this.wanted.get(interest.name.uri)?.sizeBytes;
        if (sizeBytes === undefined && origin.produce) return origin.produce(interest);
        const virtualBytes = sizeBytes ?? this.setting.payloadBytes;
        return makeData(interest.name, { virtualBytes, freshnessMs: origin.freshnessMs });
      },
    });
    const isOurs = ({ prefix }: OriginOptions): boolean => String(prefix) === this.setting.prefix.uri;
    return {
      ...options,
      origins: options.origins?.map((origin) => (isOurs(origin) ? sized(origin) : origin)),
    };
  }

  start(run: RigRun): undefined {
    const requests = this.trace.requests();
    const timeOf = this.timetable();
    const chance = run.random.stream("consumers");
    this.wanted.clear();
    const scheduleNext = (): void => {
      const { done, value: request } = requests.next();
      if (done) return;
      const atMs = timeOf(request.timeMs);
      if (atMs >= run.endMs) return;
      run.clock.schedule(Math.max(0, atMs - run.clock.now()), () => {
        const { client } = request;
        const { length } = run.consumers;
        const turn =
          client === undefined ? chance.below(length) : (this.named ?? this.trace.clients).get(client);
        this.issue(run, (turn ?? 0) % length, request);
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

  private issue(run: RigRun, consumer: number, { id, sizeBytes }: TraceRequest): void {
    const name = nameOf(run.prefix, id);
    if (sizeBytes === undefined) {
      run.fetch(consumer, name);
      return;
    }
    const wanted = this.wanted.get(name.uri) ?? { sizeBytes, requests: 0 };
    this.wanted.set(name.uri, wanted);
    wanted.requests++;
    run.fetch(consumer, name, () => {
      if (--wanted.requests === 0) this.wanted.delete(name.uri);
    });
  }
}

function create(
  { file, rate, speed, ...reading }: OptionsOut<typeof traceOptions>,
  setting: RigSetting,
): Rig {
  const trace = Trace.open(setting.resolve(file), { ...reading, untimed: rate !== undefined });
  if (trace.layout.columns.time !== undefined) return new TraceRig(trace, { speed: speed ?? 1 }, setting);
  if (speed !== undefined) {
    const reason =
      rate === undefined ? "needs a trace with times" : "cannot go with rate, which ignores the times";
    throw new InputError(reason, { path: ["speed"] });
  }
  return new TraceRig(trace, { rate: rate ?? DEFAULT_RATE }, setting);
}

export const traceKind: RigKind<typeof traceOptions> = defineRig({
  name: "trace",
  description: "The requests of a file, in its order: a list of ids, CSV or TSV, or Squid's access log.",
  options: traceOptions,
  peers: false,
  create,
});
