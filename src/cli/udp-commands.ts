import type { Command } from "commander";
import { collect } from "./flags.js";

export function addUdpCommands(program: Command): void {
  program
    .command("daemon")
    .description("run one forwarder on UDP")
    .argument("[config]", "a YAML or JSON file")
    .option("--listen <host:port>", "where to listen; 127.0.0.1:6363 by default (repeatable)", collect)
    .option("--route <prefix=host:port>", "send a prefix to another router (repeatable)", collect)
    .option("--origin <prefix=host:port>", "send a prefix to its producer (repeatable)", collect)
    .option("--neighbour <host:port>", "trust a router that no route leads to (repeatable)", collect)
    .option("--strategy <name>", "the strategy; lce by default")
    .option("--plugin <file>", "load a module's strategies and policies (repeatable)", collect)
    .option("--set <key=value>", "change one key of the config, such as cache.size=50 (repeatable)", collect)
    .option("--control <socket>", "where to put the control socket")
    .option("--no-control", "have no control socket")
    .option("--metrics <host:port>", "serve Prometheus metrics")
    .option("--log <level>", "silent, error, warn, info (the default), debug or trace")
    .action(async (config, flags) => (await import("./commands/daemon.js")).daemon(config, flags));
}
