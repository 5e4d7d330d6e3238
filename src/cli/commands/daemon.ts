import { resolve } from "node:path";
import { type Command, Option } from "@commander-js/extra-typings";
import type { Daemon } from "../../daemon/daemon.js";
import type { Document } from "../../input/document.js";
import { InputError, quote } from "../../runtime/errors.js";
import { collect, type FlagsOf, LISTEN, PLUGIN } from "../flags.js";
import { untilStopped } from "../signals.js";

/** Gives a command the flags that set up a daemon. */
export function withDaemonFlags(command: Command, defaultStrategy: string) {
  return command
    .option(...LISTEN, collect)
    .option(
      "--route <prefix=host:port>",
      "send a prefix to another router, or to NFD at ndn://HOST:PORT (repeatable)",
      collect,
    )
    .option("--origin <prefix=host:port>", "send a prefix to its producer (repeatable)", collect)
    .option("--neighbour <host:port>", "trust a router that no route leads to (repeatable)", collect)
    .option("--strategy <name>", `the strategy; ${defaultStrategy}`)
    .option(...PLUGIN)
    .option("--set <key=value>", "change one key of the config, such as cache.size=50 (repeatable)", collect)
    .option("--ndn-socket <path>", "serve NDN applications on this Unix socket")
    .option("--ndn-tcp <host:port>", "serve NDN applications over TCP; NFD's port is 6363")
    .option("--ndn-websocket <host:port>", "serve NDN applications in browsers; NFD's port is 9696")
    .option("--ndn-udp", "also answer NDN packets from strangers on the --listen addresses")
    .option("--control <socket>", "where to put the control socket")
    .option("--no-control", "have no control socket")
    .option("--metrics <host:port>", "serve Prometheus metrics")
    .option("--log <level>", "silent, error, warn, info (the default), debug or trace");
}

type DaemonFlags = FlagsOf<typeof withDaemonFlags>;

/** A name may hold "=" itself, as in /a/v=1, and an address never does. */
function parseRoute(text: string): [prefix: string, via: string] {
  const [, prefix, via] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (prefix === undefined || via === undefined)
    throw new InputError(`${quote(text)} is not PREFIX=HOST:PORT, such as /videos=127.0.0.1:7000`);
  return [prefix, via];
}

async function configOf(file: string | undefined, flags: DaemonFlags): Promise<Document> {
  const { Document, parseAssignment } = await import("../../input/document.js");
  let document = file === undefined ? Document.of({}) : Document.read(file);
  const set = (key: string, value: unknown, flag = `--${key}`): void => {
    if (value !== undefined) document = document.with(key, value, flag);
  };
  // Windows has no sockets that can be closed to other users.
  if (document.value.control === undefined) set("control", process.platform !== "win32");
  if (document.value.log === undefined) set("log", "info");
  for (const key of ["listen", "strategy", "metrics", "log"] as const) set(key, flags[key]);
  set("control", flags.control && resolve(flags.control));
  set("ndn.socket", flags.ndnSocket && resolve(flags.ndnSocket), "--ndn-socket");
  set("ndn.tcp", flags.ndnTcp, "--ndn-tcp");
  set("ndn.websocket", flags.ndnWebsocket, "--ndn-websocket");
  set("ndn.udp", flags.ndnUdp, "--ndn-udp");
  const plugins = flags.plugin?.map((file) => resolve(file));
  set("plugins", plugins && [document.value.plugins ?? [], plugins].flat(), "--plugin");
  for (const text of flags.set ?? []) set(...parseAssignment(text), "--set");
  return document;
}

/** The flags' faces and routes come after the file's. */
async function addFromFlags(daemon: Daemon, flags: DaemonFlags): Promise<void> {
  const { formatAddress, parseAddress } = await import("../../daemon/address.js");
  const each = async (
    flag: "origin" | "route" | "neighbour",
    add: (text: string) => Promise<unknown>,
  ): Promise<void> => {
    try {
      for (const text of flags[flag] ?? []) await add(text);
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason, { file: `--${flag}` }) : error;
    }
  };
  await each("origin", (text) => daemon.addRoute(...parseRoute(text), { role: "host" }));
  await each("route", (text) => daemon.addRoute(...parseRoute(text)));
  await each("neighbour", (text) => daemon.faceFor(formatAddress(parseAddress(text))));
}

/** `extend` may attach applications before the daemon says that it is ready. */
export async function runDaemon(
  file: string | undefined,
  flags: DaemonFlags,
  extend?: (daemon: Daemon) => unknown,
): Promise<void> {
  const { startDaemon } = await import("../../daemon/start.js");
  const { tuneForDaemon } = await import("../../runtime/tuning.js");
  const document = await configOf(file, flags);
  tuneForDaemon();
  const prepare = async (started: Daemon): Promise<void> => {
    // The daemon catches what an async hook throws, but a plug-in may also start promises of its own.
    process.on("unhandledRejection", (error) => started.incidents.exception(error));
    await addFromFlags(started, flags);
    await extend?.(started);
  };
  await untilStopped((signal) => startDaemon(document, { signal, prepare }));
}

async function announce(daemon: Daemon): Promise<void> {
  const { announceToParent } = await import("../../testbed/registrations.js");
  (await daemon.speakNdn()).rib.announce = announceToParent();
}

export function addDaemon(program: Command): void {
  withDaemonFlags(program.command("daemon"), "lce by default")
    .description("run one forwarder on UDP")
    .argument("[config]", "a YAML or JSON file")
    .addOption(new Option("--announce", "tell the parent testbed of registered prefixes").hideHelp())
    .action((config, flags) => runDaemon(config, flags, flags.announce && announce));
}
