import type { Command } from "commander";

export function addStudyCommands(program: Command): void {
  program
    .command("reproduce")
    .description("run a paper's experiment, and set each claim beside its measured value")
    .argument("<paper>", "ccd")
    .option("--quick", "a smaller experiment, which takes under a minute")
    .option("--json", "print JSON")
    .action(async (paper, flags) => (await import("./commands/reproduce.js")).reproduce(paper, flags));
}
