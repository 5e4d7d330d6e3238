import { z } from "zod";
import { Registry } from "../input/registry.js";
import { fileKind } from "../input/topology-file.js";
import type { Definition } from "../runtime/definition.js";
import type { Shape } from "../runtime/options.js";
import { topologyKeys } from "../topology/adjust.js";
import { cacheServersKind } from "../topology/cache-servers.js";
import { graphKind } from "../topology/drawn.js";
import { generatorKinds } from "../topology/generators.js";
import { powerLawKind } from "../topology/power-law.js";
import { builtInWorkloads } from "../workload/built-in.js";
import { workloadKeys } from "../workload/keys.js";
import { type Preset, presets } from "./presets.js";

/** Every built-in plug-in, and those of the given modules. */
export async function fullRegistry(pluginFiles: readonly string[] = []): Promise<Registry> {
  const topologies = [...generatorKinds, graphKind, fileKind, powerLawKind, cacheServersKind];
  const registry = new Registry([...builtInWorkloads, ...topologies]);
  for (const file of pluginFiles) await registry.load(file);
  return registry;
}

export interface OptionSummary {
  readonly name: string;
  readonly description: string;
  readonly required: boolean;
  readonly default?: unknown;
}

export interface PluginSummary {
  readonly name: string;
  readonly description: string;
  /** Present for a strategy that sees the whole network. */
  readonly oracle?: true;
  readonly options: OptionSummary[];
}

interface Catalogue {
  readonly strategies: PluginSummary[];
  readonly policies: PluginSummary[];
  readonly workloads: PluginSummary[];
  /** The options that every workload takes. */
  readonly workloadOptions: OptionSummary[];
  readonly topologies: PluginSummary[];
  /** The options that every topology takes. */
  readonly topologyOptions: OptionSummary[];
  readonly metrics: PluginSummary[];
  readonly presets: Omit<Preset, "file">[];
}

function summarizeOptions(shape: Shape): OptionSummary[] {
  const { properties = {}, required = [] } = z.toJSONSchema(z.object(shape), {
    io: "input",
    unrepresentable: "any",
  });
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    description: (typeof schema === "object" && schema.description) || "",
    required: required.includes(name),
    default: typeof schema === "object" ? schema.default : undefined,
  }));
}

function summarize(definition: Definition): PluginSummary {
  const { name, description, options } = definition;
  const oracle = "oracle" in definition && definition.oracle === true;
  return { name, description, ...(oracle && { oracle }), options: summarizeOptions(options) };
}

/** What `crumbnet list` prints. */
export function catalogueOf(registry: Registry): Catalogue {
  return {
    strategies: registry.all("strategy").map(summarize),
    policies: registry.all("policy").map(summarize),
    workloads: registry.all("workload").map(summarize),
    workloadOptions: summarizeOptions(workloadKeys),
    topologies: registry.all("topology").map(summarize),
    topologyOptions: summarizeOptions(topologyKeys),
    metrics: registry.all("metric").map(summarize),
    presets: presets().map(({ name, description }) => ({ name, description })),
  };
}
