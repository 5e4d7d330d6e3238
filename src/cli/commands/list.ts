import type { Command } from "@commander-js/extra-typings";
import { marked } from "../../metric/results.js";
import type { OptionSummary, PluginSummary } from "../../scenario/catalogue.js";
import { INCLUDE_PLUGIN } from "../flags.js";
import { print, printJson, table } from "../output.js";

function optionRow({ name, description, required, default: value }: OptionSummary): string[] {
  const shown = typeof value === "object" ? JSON.stringify(value) : String(value);
  return [
    `    ${name}${value === undefined ? "" : `=${shown}`}`,
    `${description}${required ? " Required." : ""}`,
  ];
}

function section(
  title: string,
  plugins: readonly (Omit<PluginSummary, "options"> & Partial<PluginSummary>)[],
): string {
  const rows = plugins.flatMap(({ name, description, oracle, options = [] }) => [
    [`  ${marked(name, oracle)}`, description],
    ...options.map(optionRow),
  ]);
  return `${title}\n${table(rows, 2)}`;
}

export function addList(program: Command): void {
  program
    .command("list")
    .description("show the strategies, policies, workloads, topologies and presets, with their options")
    .option(...INCLUDE_PLUGIN)
    .option("--json", "print JSON")
    .action(async (flags) => {
      const { catalogueOf, fullRegistry } = await import("../../scenario/catalogue.js");
      const catalogue = catalogueOf(await fullRegistry(flags.plugin));
      if (flags.json) {
        printJson(catalogue);
        return;
      }
      const sections = [
        section("Strategies", catalogue.strategies),
        section("Eviction policies", catalogue.policies),
        section("Workloads", [
          ...catalogue.workloads,
          { name: "(any)", description: "", options: catalogue.workloadOptions },
        ]),
        section("Topologies", [
          ...catalogue.topologies,
          { name: "(any)", description: "", options: catalogue.topologyOptions },
        ]),
        ...(catalogue.metrics.length > 0 ? [section("Metrics", catalogue.metrics)] : []),
        section("Presets", catalogue.presets),
      ];
      print(sections.join("\n\n"));
    });
}
