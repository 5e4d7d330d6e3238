import type { Command } from "commander";
import { collect, withScenarioFlags } from "./flags.js";

const DAEMON = "its HOST:PORT or its control socket; not needed if only one is running";
const VIA = ["--via <host:port>", "the daemon or server to ask; 127.0.0.1:6363 by default"] as const;
const LISTEN = ["--listen <host:port>", "where to listen; 127.0.0.1:6363 by default (repeatable)"] as const;

/** Gives a command the flags that set up a daemon. */
export function withDaemonFlags(command: Command): Command {
  return command
    .option(...LISTEN, collect)
    .option("--route <prefix=host:port>", "send a prefix to another router (repeatable)", collect)
    .option("--origin <prefix=host:port>", "send a prefix to its producer (repeatable)", collect)
    .option("--neighbour <host:port>", "trust a router that no route leads to (repeatable)", collect)
    .option("--strategy <name>", "the strategy; lce by default")
    .option("--plugin <file>", "load a module's strategies and policies (repeatable)", collect)
    .option("--set <key=value>", "change one key of the config, such as cache.size=50 (repeatable)", collect)
    .option("--control <socket>", "where to put the control socket")
    .option("--no-control", "have no control socket")
    .option("--metrics <host:port>", "serve Prometheus metrics")
    .option("--log <level>", "silent, error, warn, info (the default), debug or trace");
}

function addDaemonCommands(program: Command): void {
  withDaemonFlags(program.command("daemon"))
    .description("run one forwarder on UDP")
    .argument("[config]", "a YAML or JSON file")
    .action(async (config, flags) => (await import("./commands/daemon.js")).daemon(config, flags));

  program
    .command("status")
    .description("show a daemon's faces, tables and counters")
    .argument("[daemon]", DAEMON)
    .option("--daemon <daemon>", "the same as the argument")
    .option("--rows <n>", "the most rows of each table; 20 by default")
    .option("--json", "print every row as JSON")
    .action(async (daemon, flags) => (await import("./commands/status.js")).status(daemon, flags));
}

function addControlCommands(program: Command): void {
  const change = (parent: Command, usage: string, description: string): Command =>
    parent.command(usage).description(description).option("--daemon <daemon>", DAEMON);
  const send = async (command: string, args: object, flags: object): Promise<void> =>
    (await import("./commands/control.js")).control(command, args, flags);

  const route = program.command("route").description("change a running daemon's routes");
  change(route, "add <prefix> <face>", "route a prefix to a face's name or to HOST:PORT")
    .option("--cost <n>", "the cheapest next hop is tried first; 0 by default")
    .action((prefix, via, flags) => send("add-route", { prefix, via }, flags));
  change(route, "remove <prefix> <face>", "remove one next hop of a prefix").action((prefix, via, flags) =>
    send("remove-route", { prefix, via }, flags),
  );

  const faces = program.command("face").description("change a running daemon's faces");
  change(faces, "add <host:port>", "open a face to a neighbour")
    .option("--name <name>", "its name in routes and tables")
    .option("--role <role>", "router (the default), or host for a producer or consumer")
    .option("--untrusted", "let it only ask, and answer what it was asked")
    .option("--mtu <bytes>", "the most bytes in a datagram")
    .action((address, flags) => send("add-face", { address }, flags));
  change(faces, "remove <face>", "close a face, and remove its routes").action((face, flags) =>
    send("remove-face", { face }, flags),
  );
  change(faces, "down <face>", "stop using a face, but keep its routes").action((face, flags) =>
    send("change-face", { face, up: false }, flags),
  );
  change(faces, "up <face>", "use it again").action((face, flags) =>
    send("change-face", { face, up: true }, flags),
  );
}

function addApplicationCommands(program: Command): void {
  program
    .command("serve")
    .description("publish a file as a prefix, or a folder's files below it")
    .argument("<prefix>")
    .argument("<path>")
    .option(...LISTEN, collect)
    .option("--key <file>", "sign with this Ed25519 private key, in PEM form")
    .option("--segment-size <bytes>", "1200 by default, and at most 8192")
    .option("--freshness <duration>", "how long caches may name a version as the latest; 0 by default")
    .option("--hidden", "also publish names that start with a period")
    .option("--mtu <bytes>", "the most bytes in a datagram; 1400 by default")
    .action(async (prefix, path, flags) => (await import("./commands/serve.js")).serve(prefix, path, flags));

  program
    .command("get")
    .description("fetch a published file, and verify it")
    .argument("<name>")
    .option(...VIA)
    .option("-o, --output <file>", "where to put it; standard output by default")
    .option("--key <file>", "require a signature by this Ed25519 public key, in PEM form")
    .option("--sha256 <hex>", "require this digest")
    .option("--cached", "take whichever version a cache names, even if the server is down")
    .option("--timeout <duration>", "give up after this long without progress; 15s by default")
    .option("--window <n>", "the most Interests out at once; 128 by default")
    .option("-q, --quiet", "print neither progress nor a summary")
    .action(async (name, flags) => (await import("./commands/get.js")).get(name, flags));

  program
    .command("ping")
    .description("time round trips to the server of a prefix, or to a daemon")
    .argument("[prefix]", "what a server publishes; for / the daemon itself answers", "/")
    .option(...VIA)
    .option("-c, --count <n>", "4 by default")
    .option("--interval <duration>", "1s by default")
    .option("--timeout <duration>", "1s by default")
    .option("--json", "print JSON")
    .action(async (prefix, flags) => (await import("./commands/ping.js")).ping(prefix, flags));
}

export function addUdpCommands(program: Command): void {
  addDaemonCommands(program);
  addControlCommands(program);
  addApplicationCommands(program);
  withScenarioFlags(program.command("testbed"))
    .description("run a scenario in real time, with one UDP process for each router")
    .option("--tables <file>", "also write every daemon's final tables, as JSON")
    .option("--write-configs <dir>", "write each router's config instead of running")
    .option("--addresses <file>", "for --write-configs: a YAML or JSON map from router to HOST:PORT")
    .action(async (scenario, flags) => (await import("./commands/testbed.js")).testbed(scenario, flags));
}
