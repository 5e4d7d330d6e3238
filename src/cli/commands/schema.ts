import { fullRegistry } from "../../experiment/catalogue.js";
import { scenarioSchema } from "../../experiment/scenario/json-schema.js";
import { printJson } from "../output.js";

export async function schema(flags: { plugin?: string[] }): Promise<void> {
  printJson(scenarioSchema(await fullRegistry(flags.plugin)));
}
