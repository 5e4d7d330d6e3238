import type { Command } from "commander";

export function addP2pCommands(_program: Command): void {}
