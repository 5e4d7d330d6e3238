import { z } from "zod";
import { Registry } from "../input/registry.js";
import type { Definition } from "../runtime/definition.js";
import type { Shape } from "../runtime/options.js";
import { graphKind } from "../topology/drawn.js";
import { generatorKinds } from "../topology/generators.js";
import { zipf, zipfMandelbrot } from "../workload/zipf.js";
import { broadcastKinds } from "./broadcast/kinds.js";
import { p2pKinds } from "./p2p/kinds.js";
import { type Preset, presets } from "./presets.js";
import { workloadKeys } from "./scenario/schema.js";
import { fileKind } from "./topology-file.js";
import { traceKind } from "./trace/kind.js";

/** Every built-in plug-in, and those of the given modules. */
export async function fullRegistry(pluginFiles: readonly string[] = []): Promise<Registry> {
  const registry = new Registry([
    zipf,
    zipfMandelbrot,
    traceKind,
    ...generatorKinds,
    graphKind,
    fileKind,
    ...broadcastKinds,
    ...p2pKinds,
  ]);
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
  readonly options: OptionSummary[];
}

export interface Catalogue {
  readonly strategies: PluginSummary[];
  readonly policies: PluginSummary[];
  readonly workloads: PluginSummary[];
  /** The options that every workload takes. */
  readonly workloadOptions: OptionSummary[];
  readonly topologies: PluginSummary[];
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

function summarize({ name, description, options }: Definition): PluginSummary {
  return { name, description, options: summarizeOptions(options) };
}

/** What `crumbnet list` prints. */
export function catalogueOf(registry: Registry): Catalogue {
  return {
    strategies: registry.all("strategy").map(summarize),
    policies: registry.all("policy").map(summarize),
    workloads: registry.all("workload").map(summarize),
    workloadOptions: summarizeOptions(workloadKeys),
    topologies: registry.all("topology").map(summarize),
    presets: presets().map(({ name, description }) => ({ name, description })),
  };
}
