import type { Name } from "../packet/name.js";
import type { Clock } from "../runtime/clock.js";
import { type Declaration, type Definition, define } from "../runtime/definition.js";
import { type NoOptions, type OptionsOut, parseOptions, type Shape } from "../runtime/options.js";
import type { Random } from "../runtime/random.js";

/** What a workload drives. It is the same under every strategy, so all of them see the same requests. */
export interface Demand {
  /** Reads 0 when the run starts. */
  readonly clock: Clock;
  /** Take a `stream` of it for each consumer, so that one's requests do not depend on another's. */
  readonly random: Random;
  readonly prefix: Name;
  /** The consumers' ids. */
  readonly consumers: readonly string[];
  /** Requests from this time on are ignored. */
  readonly endMs: number;
  /** Makes the consumer of that index ask for a name. `done` is called when the request ends. */
  request(consumer: number, name: Name, done?: () => void): void;
}

export interface WorkloadDeclaration<S extends Shape> extends Declaration<S> {
  /** Schedules the requests. It is called once for each run. */
  start(options: OptionsOut<S>, demand: Demand): void;
}

/** Who asks for what, and when. Scenarios choose one by `workload.kind`. */
export interface Workload<S extends Shape = Shape> extends Definition<S> {
  readonly kind: "workload";
  start(demand: Demand): void;
}

export function defineWorkload<S extends Shape = NoOptions>(
  declaration: WorkloadDeclaration<S>,
): Workload<S> {
  return define("workload", declaration, {
    start(this: Workload<S>, demand: Demand) {
      declaration.start(parseOptions(this.options, this.given) as OptionsOut<S>, demand);
    },
  });
}

/** Calls `arrive` at the times of a Poisson process, until the demand ends. */
export function poisson(demand: Demand, random: Random, ratePerSecond: number, arrive: () => void): void {
  const { clock, endMs } = demand;
  const wait = (): void => {
    const gapMs = random.exponential(1000 / ratePerSecond);
    if (clock.now() + gapMs < endMs) clock.schedule(gapMs, next);
  };
  const next = (): void => {
    arrive();
    wait();
  };
  wait();
}
