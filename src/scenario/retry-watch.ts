import type { Consumer } from "../app/consumer.js";
import { DEFAULT_TIMEOUT_MS, type RequestOptions } from "../app/request.js";
import type { RunFigures, Totals } from "../metric/network-figures.js";
import { DEFAULT_LIFETIME_MS } from "../packet/packets.js";
import { counted } from "../runtime/text.js";
import { Graph } from "../topology/graph.js";
import type { Site, Topology } from "../topology/topology.js";
import { idlePaths } from "./idle-path.js";
import { allLinks } from "./topology.js";
import type { PlacedWorkload } from "./workloads.js";

/** Fewer troubled requests than this share do not move the figures much. */
const NOTABLE_SHARE = 0.02;
/** Retransmissions for each request, from which they are a load of their own. */
const STORM_SHARE = 0.25;
/** Drops of one kind are taken for the cause when there are this many for each retransmission. */
const EXPLAINING_SHARE = 0.25;

/** One consumer's requests that were repeated or failed, and the largest of them. */
interface Trouble {
  requests: number;
  sizeBytes: number;
  options: RequestOptions;
}

interface SlowPath extends Trouble {
  readonly node: string;
  readonly roundTripMs: number;
  readonly sendingMs: number;
}

function timeText(ms: number): string {
  return ms < 1000 ? `${Number(ms.toPrecision(3))}ms` : `${Number((ms / 1000).toPrecision(3))}s`;
}

function lifetimeOf({ options }: Trouble): number {
  return options.lifetimeMs ?? DEFAULT_LIFETIME_MS;
}

function timeoutOf({ options: { timeoutMs = DEFAULT_TIMEOUT_MS } }: Trouble): number {
  return timeoutMs === "rtt" ? Number.POSITIVE_INFINITY : timeoutMs;
}

function slowest(paths: readonly SlowPath[]): SlowPath {
  return paths.reduce((a, b) => (b.roundTripMs > a.roundTripMs ? b : a));
}

function describe({ sizeBytes, node, roundTripMs }: SlowPath): string {
  return `fetching ${counted(sizeBytes, "byte")} from the origin to ${node} takes at least ${timeText(roundTripMs)}`;
}

/** Finds out why requests were repeated or failed, unless the cause is plain loss. */
export class RetryWatch {
  private readonly troubles = new Map<PlacedWorkload, Map<number, Trouble>>();

  constructor(private readonly topology: Topology) {}

  /** Takes a measured request that was repeated or failed. `consumer` is its index in the workload. */
  add(workload: PlacedWorkload, consumer: number, options: RequestOptions, sizeBytes: number): void {
    const byConsumer = this.troubles.get(workload) ?? new Map<number, Trouble>();
    const trouble = byConsumer.get(consumer) ?? { requests: 0, sizeBytes, options };
    this.troubles.set(workload, byConsumer.set(consumer, trouble));
    trouble.requests++;
    if (sizeBytes > trouble.sizeBytes) Object.assign(trouble, { sizeBytes, options });
  }

  /** At most one notice, with the cause and the cure. `whole` includes the warm-up, as the consumers' counts do. */
  notices(run: RunFigures, whole: Totals, consumers: readonly Consumer[]): string[] {
    if (this.troubles.size === 0) return [];
    const notice = this.blameLinks(run) ?? this.blameWaiting(run, whole, consumers);
    return notice ? [notice] : [];
  }

  /** Links that are too slow for the lifetime or the timeout, even when nothing else crosses them. */
  private blameLinks(run: RunFigures): string | undefined {
    const paths = this.paths();
    const expiring = paths.filter((path) => path.roundTripMs > lifetimeOf(path));
    if (expiring.length > 0) {
      const path = slowest(expiring);
      const keys =
        path.roundTripMs > timeoutOf(path) ? "workload.lifetime and workload.timeout" : "workload.lifetime";
      const orCut =
        path.sendingMs > path.roundTripMs / 2
          ? ", or send less in each packet (workload.chunks, workload.payload)"
          : "";
      return `the Interest lifetime of ${timeText(lifetimeOf(path))} is too short for the links: ${describe(path)}, and routers drop Data that comes late. Set ${keys} above that${orCut}`;
    }
    const hasty = paths.filter((path) => path.roundTripMs > timeoutOf(path));
    if (!isNotable(hasty, run)) return undefined;
    const path = slowest(hasty);
    return `retransmissions are needless: the timeout is ${timeText(timeoutOf(path))}, but ${describe(path)}. Set workload.timeout above that, or to rtt`;
  }

  /**
   * A retransmission whose first Interest was only slow brings a second Data, which nobody waits for. One that
   * makes up for a loss does not.
   */
  private blameWaiting(
    run: RunFigures,
    { drops }: Totals,
    consumers: readonly Consumer[],
  ): string | undefined {
    const repeated = consumers.reduce((sum, { retransmissions }) => sum + retransmissions, 0);
    const surplus = consumers.reduce((sum, consumer) => sum + consumer.surplus, 0);
    const { unsolicited = 0, loss = 0, "link-down": down = 0, "queue-full": overflowed = 0 } = drops;
    const explains = (packets: number): boolean => packets > 0 && packets >= EXPLAINING_SHARE * repeated;
    const troubles = [...this.troubles.values()].flatMap((byConsumer) => [...byConsumer.values()]);
    if (!isNotable(troubles, run) || explains(loss + down + (drops["no-route"] ?? 0))) return undefined;
    const worst = troubles.reduce((a, b) => (b.requests > a.requests ? b : a));
    const { timeoutMs = DEFAULT_TIMEOUT_MS, onTimeout: paced } = worst.options;
    const late = explains(unsolicited + surplus);
    const outlived = timeoutMs === "rtt" ? (run.delayMs.p50 ?? Number.POSITIVE_INFINITY) : timeoutMs;
    if (explains(unsolicited) && outlived >= lifetimeOf(worst)) {
      return `the Interest lifetime of ${timeText(lifetimeOf(worst))} is too short for the waits on the links, and routers dropped ${counted(unsolicited, "Data packet")} that came late. Raise workload.lifetime, or lower the load`;
    }
    const amount = `${counted(run.retransmissions, "retransmission")} for ${counted(run.requests, "request")}`;
    const queued = overflowed > 0 || this.hasQueues();
    if (
      !paced &&
      queued &&
      run.retransmissions >= STORM_SHARE * run.requests &&
      (late || explains(overflowed))
    ) {
      return timeoutMs === "rtt"
        ? `a retransmission storm (${amount}): the links carry less than is asked for. Lower the load or workload.retries, or raise the bandwidth`
        : `a retransmission storm (${amount}): the fixed timeout of ${timeText(timeoutMs)} repeats Interests into queues that are already long. Set workload.timeout to rtt, or lower the load`;
    }
    if (!late || timeoutMs === "rtt" || explains(overflowed)) return undefined;
    return `retransmissions are needless (${amount}): Data was not lost, but came after the timeout of ${timeText(timeoutMs)}. Raise workload.timeout, or set it to rtt`;
  }

  private hasQueues(): boolean {
    return allLinks(this.topology).some(({ bandwidthBps }) => Number.isFinite(bandwidthBps));
  }

  private paths(): SlowPath[] {
    const { topology } = this;
    const graph = new Graph(topology);
    return [...this.troubles].flatMap(([{ producers, consumers }, byConsumer]) => {
      if (producers.length === 0) return [];
      const pathOf = idlePaths(graph, topology, producers);
      return Array.from(byConsumer, ([consumer, trouble]) => {
        const site = topology.consumers[consumers[consumer] as number] as Site;
        const { delayMs, msPerByte } = pathOf(site);
        const sendingMs = msPerByte * trouble.sizeBytes;
        return { ...trouble, node: site.node, roundTripMs: delayMs + sendingMs, sendingMs };
      });
    });
  }
}

function isNotable(troubles: readonly Trouble[], { requests }: RunFigures): boolean {
  return troubles.reduce((sum, trouble) => sum + trouble.requests, 0) >= NOTABLE_SHARE * requests;
}
