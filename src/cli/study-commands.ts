import { type Command, InvalidArgumentError } from "commander";
import { collect } from "./flags.js";

const MAX_WORKERS = 1024;

function workerCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_WORKERS) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${MAX_WORKERS}.`);
}

const WORKERS = ["--workers <n>", "how many runs to make at once (default: one for each core)"] as const;

export function addStudyCommands(program: Command): void {
  program
    .command("reproduce")
    .description("run a paper's experiment, and set each claim beside its measured value")
    .argument("<paper>", "ccd, rib-pt, collaborative, web or query")
    .option("--quick", "a smaller experiment, which takes under a minute")
    .option("--out <dir>", "also draw the paper's figures, as an HTML page and SVG files")
    .option("--json", "print JSON")
    .action(async (paper, flags) => (await import("./commands/reproduce.js")).reproduce(paper, flags));

  program
    .command("sweep")
    .description("run every combination of a file's sweep values; run it again to resume")
    .argument("<file>", "a scenario with a sweep key")
    .requiredOption("--out <dir>", "the study's folder")
    .option(...WORKERS, workerCount)
    .option("--shard <i/n>", "make only the i-th of every n runs, with i from 1")
    .option("--queue <url>", "leave the runs to the workers at redis://HOST:PORT")
    .option("--set <key=value>", "change one key of the scenario (repeatable)", collect)
    .option("--plugin <file>", "load a module's strategies and policies (repeatable)", collect)
    .option("--json", "print the summary as JSON")
    .action(async (file, flags) => (await import("./commands/sweep.js")).sweep(file, flags));

  program
    .command("worker")
    .description("make runs for the sweeps on a queue; whoever can write to it can run code here")
    .requiredOption("--queue <url>", "redis://HOST:PORT")
    .option(...WORKERS, workerCount)
    .option("--idle <duration>", "exit after this long without a run, such as 60s")
    .action(async (flags) => (await import("./commands/worker.js")).worker(flags));

  program
    .command("report")
    .description("draw a sweep's results as one HTML page, and each chart as SVG")
    .argument("<dir>", "the study's folder")
    .option("--x <key>", "the swept key for the horizontal axis")
    .option("--series <key>", "the swept key that the colours tell apart")
    .option("--where <key=value>", "draw only the runs with this value (repeatable)", collect)
    .option("--out <dir>", "write the page and charts here instead")
    .action(async (dir, flags) => (await import("./commands/report.js")).report(dir, flags));
}
