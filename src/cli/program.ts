import { readFileSync } from "node:fs";
import { Command } from "commander";
import { addBroadcastCommands } from "./broadcast-commands.js";
import { collect, withOutputFlags, withScenarioFlags } from "./flags.js";
import { addP2pCommands } from "./p2p-commands.js";
import { addStudyCommands } from "./study-commands.js";
import { addUdpCommands } from "./udp-commands.js";

/** Declares the commands. Each loads its code only when it runs, which keeps --help quick. */
export function createProgram(): Command {
  const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const program = new Command("crumbnet").description(description).version(version).exitOverride();

  withOutputFlags(withScenarioFlags(program.command("run")))
    .description("emulate a scenario once per strategy, on the same requests")
    .action(async (scenario, flags) => (await import("./commands/run.js")).run(scenario, flags));

  program
    .command("list")
    .description("show the strategies, policies, workloads, topologies and presets, with their options")
    .option("--plugin <file>", "include a module's plug-ins (repeatable)", collect)
    .option("--json", "print JSON")
    .action(async (flags) => (await import("./commands/list.js")).list(flags));

  program
    .command("schema")
    .description("print the JSON Schema of scenarios, for editors")
    .option("--plugin <file>", "include a module's plug-ins (repeatable)", collect)
    .action(async (flags) => (await import("./commands/schema.js")).schema(flags));

  program
    .command("topology")
    .description("count a topology file's nodes, links and components")
    .argument("<file>")
    .option("--nodes", "also list each node's id, label, degree and default hosts")
    .option("--json", "print JSON")
    .action(async (file, flags) => (await import("./commands/topology.js")).topology(file, flags));

  addStudyCommands(program);
  addP2pCommands(program);
  addUdpCommands(program);
  addBroadcastCommands(program);
  return program;
}
