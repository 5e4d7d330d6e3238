import type { DropReason, PacketKind } from "../forwarder/counters.js";
import type { LossReason } from "../link/traffic.js";
import type { Figures } from "./details.js";

/** Figures over the requests issued in the measured period. Means are null if none was answered. */
export interface RequestFigures {
  readonly requests: number;
  readonly satisfied: number;
  /** The share of answered requests whose Data came from a cache. */
  readonly hitRatio: number | null;
  /** Its two parts: those answered at the first try, and those that a cache answered only after a retransmission. */
  readonly firstHitRatio: number | null;
  readonly retryHitRatio: number | null;
  /** From the request to its Data. */
  readonly meanDelayMs: number | null;
  /** The links that the Data crossed. */
  readonly meanHops: number | null;
  readonly retransmissions: number;
}

export interface NodeFigures {
  readonly id: string;
  /** Interests that its store answered, and did not. */
  readonly hits: number;
  readonly misses: number;
  /** Interests that joined a pending entry. */
  readonly aggregated: number;
  readonly evictions: number;
  /** Packets of all kinds. */
  readonly received: number;
  readonly sent: number;
  /** Copies in its store at the end. */
  readonly stored: number;
}

export interface ConsumerFigures extends RequestFigures {
  readonly id: string;
  /** The payload of its answered requests. */
  readonly payloadBytes: number;
}

/** One direction of a link. */
export interface LinkFigures {
  readonly from: string;
  readonly to: string;
  /** What entered it. */
  readonly packets: number;
  readonly bytes: number;
  /** What left its queue in the measured period, and the share of its bandwidth, if it has one, that this took. */
  readonly loadBps: number;
  readonly use: number | null;
  /** The packets that it lost, and those of them that found its queue full. */
  readonly drops: number;
  readonly queueDrops: number;
}

/** What the standard metrics report. */
export interface StandardFigures {
  /** The share of the answers' payload that came from a cache. */
  readonly byteHitRatio: number | null;
  /** Distinct contents for each stored copy, at the end. */
  readonly diversity: number | null;
  /** The mean of the Data's hops over those of the route to the origin. */
  readonly pathStretch: number | null;
  /** Over the directions of the links between routers. */
  readonly meanLinkLoadBps: number | null;
  readonly maxLinkLoadBps: number | null;
}

export interface RunResult extends RequestFigures, StandardFigures {
  readonly strategy: string;
  /** The strategy's options, as the scenario gave them, and `policy` if the run has its own. */
  readonly options: Readonly<Record<string, unknown>>;
  /** Present if the scenario gave the run one. */
  readonly label?: string;
  /** Present if a strategy of the run saw the whole network. The run is then a yardstick, not a scheme. */
  readonly oracle?: true;
  readonly seed: number;
  /** As the scenario gave it, or as `warmup: auto` found it. */
  readonly warmupMs: number;
  /** Present if the figures were still moving while they were measured. A notice says how. */
  readonly drifting?: true;
  readonly delayMs: Record<"p50" | "p90" | "p95" | "p99" | "max", number | null>;
  /** The Data packets that origins sent. */
  readonly originLoad: number;
  /** Every crossing of a link counts, except between a router and a host on its own machine. */
  readonly packets: Record<PacketKind | "total", number>;
  readonly bytes: Record<PacketKind | "total", number>;
  readonly packetsPerRequest: number | null;
  /** Updates, pushes and Nacks: the packets that are neither a request nor its answer. */
  readonly controlPerRequest: number | null;
  /** Packets that links lost, and that routers dropped. */
  readonly drops: Partial<Record<DropReason | LossReason, number>>;
  readonly nodes: NodeFigures[];
  readonly links: LinkFigures[];
  readonly consumers: ConsumerFigures[];
  readonly prefixes: (RequestFigures & { readonly prefix: string })[];
  /** Present if the scenario sets `interval`. */
  readonly timeline?: (RequestFigures & { readonly startMs: number })[];
  /** The figures of the plug-ins: what strategies count, and what metrics and workloads report. */
  readonly details: Figures;
  /** Which of those are counts, if any are. A count that a run lacks is 0, where another figure is unknown. */
  readonly counted?: readonly string[];
  /** Limits that the run reached, which bear on its figures. */
  readonly notices: string[];
}

/** A strategy's options as `threshold=3 refresh=2s`. */
export function optionsText(options: RunResult["options"]): string {
  return Object.entries(options)
    .map(([key, value]) => `${key}=${typeof value === "string" ? value : JSON.stringify(value)}`)
    .join(" ");
}

/** An oracle is marked wherever it is named. */
export function marked(name: string, oracle: boolean | undefined): string {
  return oracle ? `${name} (oracle)` : name;
}

/** Such as `cls threshold=3`. */
export function labelOf({ strategy, options, label, oracle }: RunResult): string {
  return marked(label ?? `${strategy} ${optionsText(options)}`.trim(), oracle);
}

/** A share of requests as a percentage, which is 0% only for none and 100% only for all. */
export function unansweredText(share: number): string {
  if (share === 0 || share === 1) return `${100 * share}%`;
  if (share < 0.001) return "<0.1%";
  return share > 0.999 ? ">99.9%" : `${(100 * share).toFixed(1)}%`;
}

/** A quotient without the noise that sums of floating-point times leave in the last digits. */
export function ratio(sum: number, count: number): number | null {
  return count === 0 ? null : Number((sum / count).toPrecision(9));
}

/**
 * Gives a run 0 for each count that it never made and another run of its strategy did. Otherwise a mean would
 * be over only the seeds in which a rare thing happened.
 */
export function withZeroCounts<Run extends Pick<RunResult, "strategy" | "details" | "counted">>(
  runs: readonly Run[],
): Run[] {
  const zeros = new Map<string, Figures>();
  for (const { strategy, counted = [] } of runs)
    zeros.set(strategy, { ...zeros.get(strategy), ...Object.fromEntries(counted.map((name) => [name, 0])) });
  return runs.map((run) => ({ ...run, details: { ...zeros.get(run.strategy), ...run.details } }));
}
