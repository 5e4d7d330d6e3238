import type { Command } from "commander";

/** Gathers the values of a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export interface ScenarioFlags {
  readonly strategy?: string[];
  readonly seed?: string;
  readonly topology?: string;
  readonly plugin?: string[];
  readonly set?: string[];
  readonly json?: boolean;
}

/** Gives a command the argument and the flags that choose and change a scenario. */
export function withScenarioFlags(command: Command): Command {
  return command
    .argument("<scenario>", "a YAML or JSON file, or a preset's name")
    .option("--strategy <a,b>", "the strategies to compare", collect)
    .option("--seed <n>", "the seed")
    .option("--set <key=value>", "change one key, such as cache.size=50 (repeatable)", collect)
    .option("--topology <file>", "use this topology file instead")
    .option("--plugin <file>", "load a module's strategies and policies (repeatable)", collect)
    .option("--json", "print every figure as JSON");
}
