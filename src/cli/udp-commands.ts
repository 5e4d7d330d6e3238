import type { Command } from "commander";

export function addUdpCommands(_program: Command): void {}
