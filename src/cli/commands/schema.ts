import type { Command } from "@commander-js/extra-typings";
import { INCLUDE_PLUGIN } from "../flags.js";
import { printJson } from "../output.js";

export function addSchema(program: Command): void {
  program
    .command("schema")
    .description("print the JSON Schema of scenarios, for editors")
    .option(...INCLUDE_PLUGIN)
    .action(async (flags) => {
      const { fullRegistry } = await import("../../scenario/catalogue.js");
      const { scenarioSchema } = await import("../../scenario/json-schema.js");
      printJson(scenarioSchema(await fullRegistry(flags.plugin)));
    });
}
