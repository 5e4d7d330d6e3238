import type { Command } from "commander";
import { collect } from "./flags.js";
import { withDaemonFlags } from "./udp-commands.js";

const URL_FLAG = [
  "--url <address>",
  "where the site was saved from, so that absolute links to it count",
] as const;

function addWebCommands(program: Command): void {
  const share = withDaemonFlags(program.command("share"))
    .description("run a peer that shares a saved web site")
    .argument("<prefix>")
    .argument("<folder>")
    .option("--config <file>", "a daemon's YAML or JSON file")
    .option(...URL_FLAG)
    .option("--category <a,b>", "pages, or folders of pages, that are similar (repeatable)", collect)
    .option("--freshness <duration>", "how long caches may name a version as the latest; 10min by default")
    .action(async (prefix, folder, flags) =>
      (await import("./commands/web.js")).share(prefix, folder, flags),
    );
  for (const option of share.options) {
    if (option.long === "--strategy")
      option.description = "the strategy; active-distributed without --config";
  }

  program
    .command("get-page")
    .description("fetch a page of a shared site, with all that it embeds")
    .argument("<prefix>", "the site")
    .argument("[path]", "the page", "index.html")
    .requiredOption("-o, --output <folder>", "where to put the files")
    .option("--via <host:port>", "the peer to ask; 127.0.0.1:6363 by default")
    .option(...URL_FLAG)
    .option("--timeout <duration>", "give a file up after this long without progress; 5s by default")
    .option("--json", "print JSON")
    .action(async (prefix, path, flags) => (await import("./commands/web.js")).getPage(prefix, path, flags));
}

function addQueryGraphCommand(program: Command): void {
  // The two flags share one list, since their order matters.
  const changes: (string | undefined)[] = [];
  program
    .command("query-graph")
    .description("work out whom each of N cache servers queries")
    .argument("<n>", "the number of servers")
    .option("--add", "then add a server (repeatable)")
    .option("--remove <server>", "then remove a server (repeatable)")
    .option("--json", "print JSON")
    .on("option:add", () => changes.push(undefined))
    .on("option:remove", (server: string) => changes.push(server))
    .action(async (n, flags) =>
      (await import("./commands/query-graph.js")).printQueryGraph(n, changes, flags),
    );
}

export function addP2pCommands(program: Command): void {
  addQueryGraphCommand(program);
  addWebCommands(program);
}
