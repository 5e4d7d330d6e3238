import { existsSync } from "node:fs";
import type { TimedFault } from "../emulator/faults.js";
import type { NetworkOptions } from "../emulator/options.js";
import type { Document } from "../input/document.js";
import type { Registry } from "../input/registry.js";
import { strategiesByPrefix } from "../input/router-settings.js";
import type { Metric } from "../metric/metric.js";
import { standardMetrics } from "../metric/standard.js";
import { InputError, type KeyPath, under } from "../runtime/errors.js";
import { type OptionsOut, parseOptions } from "../runtime/options.js";
import { Random } from "../runtime/random.js";
import { listed } from "../runtime/text.js";
import { Graph } from "../topology/graph.js";
import { fullRegistry } from "./catalogue.js";
import { checkLabels, type Entry, readEntry } from "./entry.js";
import { readEvents } from "./faults.js";
import { sitesOf } from "./hosts.js";
import { readNodes, routeNotices } from "./nodes.js";
import { scenarioKeys } from "./schema.js";
import { idleBudgetNotices, idleBytesNotices, sizeStores } from "./stores.js";
import { strategyNotices } from "./strategy-notices.js";
import { readTopologyKey, topologyNotices } from "./topology.js";
import { measuredMs, withOffsets } from "./traces.js";
import { type PlacedWorkload, WorkloadPlacer } from "./workloads.js";

const MAX_INTERVALS = 100_000;

/** A file or a folder that a scenario names. */
export interface ScenarioFile {
  /** As the scenario spells it. */
  readonly written: string;
  /** Where it lies. */
  readonly path: string;
}

type Resolve = (written: string) => string;

/** A checked scenario, with its files read and its names resolved. */
export interface Scenario {
  readonly document: Document;
  /** Its plug-in modules, topology, traces and whatever else it reads; not what those modules import. */
  readonly files: readonly ScenarioFile[];
  /** One run is made with each. */
  readonly strategies: readonly Entry[];
  /** All but the strategy. */
  readonly network: NetworkOptions & { readonly seed: number };
  readonly workloads: readonly PlacedWorkload[];
  readonly metrics: readonly Metric[];
  readonly faults: readonly TimedFault[];
  /** The faults of a run that ends at another time. Hosts move at random until then; the other faults are all there. */
  faultsUntil(endMs: number, notices?: string[]): TimedFault[];
  /** Where `warmupMs` comes from. Under "auto" it is 0, and each run gets a copy in which it is "found". */
  readonly warmup: "absent" | "given" | "auto" | "found";
  readonly warmupMs: number;
  readonly durationMs: number;
  readonly intervalMs: number | undefined;
  /** Whether each run has the bound among its details. */
  readonly bound: boolean;
  /** What was merged, left out or assumed. */
  readonly notices: readonly string[];
  /** What finding the warm-up has to tell. These join the notices of the run. */
  readonly runNotices?: readonly string[];
}

/** Applies `read` to a value that may be one item or a list of them. */
function oneOrMany<T>(key: string, value: unknown, read: (item: unknown, index: number) => T): T[] {
  if (Array.isArray(value) && value.length === 0) throw new InputError("is an empty list", { path: [key] });
  const items: [KeyPath, unknown][] = Array.isArray(value)
    ? value.map((item, i) => [[key, i], item])
    : [[[key], value]];
  return items.map(([path, item], index) => under(path, () => read(item, index)));
}

/** The standard metrics are in no registry, so that a plug-in may have one of their names. */
function chooseMetric(choice: unknown, registry: Registry): Metric {
  const named = [...registry.all("metric"), ...standardMetrics].find(({ name }) => name === choice);
  return registry.choose<Metric>("metric", named ?? choice);
}

function assemble(
  keys: OptionsOut<typeof scenarioKeys>,
  resolve: Resolve,
  registry: Registry,
): Omit<Scenario, "document" | "files" | "warmup"> {
  const { limits, seed, wire, interval } = keys;
  const warmup = keys.warmup === "auto" ? 0 : keys.warmup;
  const { size, budget, placement, nodes, ...cache } = keys.cache;
  const strategies = oneOrMany("strategy", keys.strategy, (choice) => readEntry(choice, registry));
  under(["strategy"], () => checkLabels(strategies));
  const byPrefix = strategiesByPrefix(keys.strategies, registry);
  if ("/" in byPrefix)
    throw new InputError('the strategy of "/" is set by the key "strategy"', { path: ["strategies", "/"] });
  const policy = under(["cache", "policy"], () => registry.policy(cache.policy));
  const context = { random: new Random(seed).stream("topology"), resolve };
  const topology = under(["topology"], () => readTopologyKey(keys.topology, context, registry));
  const graph = new Graph(topology);
  const placer = new WorkloadPlacer(topology, graph, registry, resolve, new Random(seed).stream("sizes"));
  const unshifted = oneOrMany("workload", keys.workload, (written, index) =>
    // The stream's label is part of what a seed means.
    placer.place(written, new Random(seed).stream(`rig ${index}`)),
  );
  const notices = [
    ...topologyNotices(topology, keys.workload),
    ...unshifted.flatMap(({ plan }) => plan.notices ?? []),
  ];
  const workloads = withOffsets(unshifted, notices);
  notices.push(...strategyNotices(strategies, byPrefix, workloads));
  const linked = new Set(topology.producers.map(({ node }) => node));
  const unlinked = new Set(
    workloads.flatMap(({ producers }) => producers).filter((node) => !linked.has(node)),
  );
  if (keys.topology.originDelay !== undefined && unlinked.size > 0)
    notices.push(
      `topology.originDelay does not apply at ${listed([...unlinked])}, which topology.producers does not name`,
    );
  const duration = measuredMs(warmup, keys.duration, workloads, notices);
  if (interval !== undefined && duration / interval > MAX_INTERVALS) {
    throw new InputError(`makes more than ${MAX_INTERVALS} periods`, { path: ["interval"] });
  }
  const sizes = under(["cache"], () =>
    sizeStores({ size, budget, placement, nodes }, graph, workloads, notices),
  );
  notices.push(...idleBytesNotices({ ...cache, ...sizes, policy }, workloads));
  const routers = under(["nodes"], () => readNodes(keys.nodes, graph, registry));
  if (budget !== undefined) notices.push(...idleBudgetNotices(sizes.nodes, routers));
  const origins = [...placer.origins.values()];
  notices.push(...routeNotices(routers, graph, origins));
  const placed = { ...topology, consumers: placer.consumers };
  const sites = sitesOf(graph, placed, origins);
  const faultsUntil: Scenario["faultsUntil"] = (endMs, told = []) =>
    readEvents(keys, { sites, endMs, random: new Random(seed).stream("mobility") }, told);
  const faults = faultsUntil(warmup + duration, keys.warmup === "auto" ? [] : notices);
  return {
    strategies,
    network: {
      topology: placed,
      strategies: byPrefix,
      cache: { ...cache, ...sizes, policy },
      processingDelayMs: keys.processingDelay,
      nodes: routers,
      limits,
      aggregation: keys.aggregation,
      origins,
      seed,
      wire,
    },
    workloads,
    metrics: (keys.metrics ?? registry.all("metric")).map((choice, index) =>
      under(["metrics", index], () => chooseMetric(choice, registry)),
    ),
    faults,
    faultsUntil,
    warmupMs: warmup,
    durationMs: duration,
    intervalMs: interval,
    bound: keys.bound,
    notices,
  };
}

/** Checks a document and loads what it names. Throws an InputError with the file, the line and the cause. */
export async function scenarioOf(document: Document): Promise<Scenario> {
  if ("sweep" in document.value) {
    throw document.locate(new InputError("this is a sweep file; use crumbnet sweep", { path: ["sweep"] }));
  }
  const keys = document.locating(() => parseOptions(scenarioKeys, document.value));
  const files = new Map<string, ScenarioFile>();
  const resolve: Resolve = (written) => {
    const path = document.resolve(written);
    // A reader may look for a file that it can do without.
    if (existsSync(path)) files.set(written, { written, path });
    return path;
  };
  const registry = await fullRegistry(keys.plugins.map(resolve));
  const parts = document.locating(() => assemble(keys, resolve, registry));
  const warmup = keys.warmup === "auto" ? "auto" : document.value.warmup === undefined ? "absent" : "given";
  return {
    document,
    files: [...files.values()],
    warmup,
    ...parts,
    notices: [...document.notices, ...parts.notices],
  };
}

/** The scenario's own file, and those that it names. */
export function inputPaths({ document, files }: Scenario): string[] {
  return [document.file ?? [], files.map(({ path }) => path)].flat();
}
