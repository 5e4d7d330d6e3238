import type { Done, RequestOptions } from "../app/consumer.js";
import type { Network } from "../emulator/network.js";
import type { NetworkOptions } from "../emulator/options.js";
import type { Name } from "../packet/name.js";
import { type Declaration, type Definition, define } from "../runtime/definition.js";
import { type NoOptions, type OptionsOut, parseOptions, type Shape } from "../runtime/options.js";
import type { Random } from "../runtime/random.js";
import type { Demand } from "../workload/workload.js";

/** What a rig knows when the scenario is loaded. */
export interface RigSetting {
  readonly prefix: Name;
  /** The routers of the consumers, in the order of a run's `consumers`. */
  readonly nodes: readonly string[];
  /** The workload's `payload`. */
  readonly payloadBytes: number;
  /** For what is drawn once and shared by all runs, such as a catalogue. */
  readonly random: Random;
  /** Where a file named in the scenario lies. Call it in `create`, so that the scenario lists the file. */
  resolve(path: string): string;
}

/** What a rig drives during one run. */
export interface RigRun extends Demand {
  readonly network: Network;
  readonly warmupMs: number;
  /**
   * As `request`, with the outcome, and whatever the time: a request that follows from one made before the
   * end still counts. The run goes on until every request has ended.
   */
  fetch(consumer: number, name: Name, done?: Done, options?: RequestOptions): void;
}

/** Figures of a rig's own, which appear in the run's result under `details`. */
export type RigFigures = Readonly<Record<string, number | null>>;

/** A workload that also sets the stage: its own hosts, origins and measures. One serves all of a scenario's runs. */
export interface Rig {
  /** What was merged, left out or assumed in reading its input. */
  readonly notices?: readonly string[] | undefined;
  /** When it makes its last request, if it has one. The scenario then needs no `duration`. */
  readonly lastRequestMs?: number | undefined;
  /** The size of its catalogue, for stores given as a share. Without this, its option `contents` is that. */
  countContents?(): number;
  /** Changes the network before it is built. */
  configure?(options: NetworkOptions): NetworkOptions;
  /** Attaches hosts and schedules requests. It may return a function that gives its figures after the run. */
  start(run: RigRun): (() => RigFigures) | undefined;
}

export interface RigDeclaration<S extends Shape> extends Declaration<S> {
  /**
   * The routers are peers: each has a consumer on its own machine, unless `consumers` names some, and the
   * topology's producers publish nothing for this workload.
   */
  readonly peers: boolean;
  /** Called when the scenario is loaded, so that bad input is refused before any run. */
  create(options: OptionsOut<S>, setting: RigSetting): Rig;
}

/** Scenarios choose a rig by `workload.kind`, like any workload. */
export interface RigKind<S extends Shape = Shape> extends Definition<S> {
  readonly kind: "workload";
  readonly peers: boolean;
  createRig(setting: RigSetting): Rig;
}

export function defineRig<S extends Shape = NoOptions>(declaration: RigDeclaration<S>): RigKind<S> {
  return define("workload", declaration, {
    peers: declaration.peers,
    createRig(this: RigKind<S>, setting: RigSetting) {
      return declaration.create(parseOptions(this.options, this.given) as OptionsOut<S>, setting);
    },
  });
}
