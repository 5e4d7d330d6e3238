import { createConnection } from "node:net";
import { text } from "node:stream/consumers";
import { InputError, messageOf, RunError } from "../../runtime/errors.js";
import { formatAddress, resolveAddress, wildcardOf } from "../address.js";
import type { DaemonStatus, DaemonSummary } from "../status.js";
import { checkSocketPath, isListening, needUnixSockets } from "../unix-socket.js";
import { addressesWithSockets, CONTROL, defaultControlPath } from "./socket-path.js";

export const CONTROL_VERSION = 1;
const PATIENCE_MS = 30_000;

export type ControlReply = { readonly result: unknown } | { readonly error: string; readonly input: boolean };

async function onlyDaemon(): Promise<string> {
  const running: string[] = [];
  for (const address of addressesWithSockets())
    if (await isListening(defaultControlPath(address))) running.push(address);
  const [only] = running;
  if (only === undefined) throw new RunError("no daemon of yours is running with the default control socket");
  if (running.length > 1) throw new InputError(`say which daemon: ${running.join(", ")}`);
  return only;
}

async function socketOf(daemon: string): Promise<string> {
  if (!/^[^/]*:\d+$|^\d+$/.test(daemon)) return daemon;
  const given = await resolveAddress(daemon);
  const wildcard = formatAddress({ address: wildcardOf(given), port: given.port });
  const onWildcard = await isListening(defaultControlPath(wildcard));
  return defaultControlPath(onWildcard ? wildcard : formatAddress(given));
}

/** Talks to a running daemon through its control socket. */
export class DaemonControl {
  constructor(readonly path: string) {
    needUnixSockets(CONTROL);
    checkSocketPath(path);
  }

  /** `daemon` is its first HOST:PORT or the path of its socket. It can be left out if only one is running. */
  static async find(daemon?: string): Promise<DaemonControl> {
    return new DaemonControl(await socketOf(daemon ?? (await onlyDaemon())));
  }

  status(): Promise<DaemonStatus> {
    return this.send("status") as Promise<DaemonStatus>;
  }

  summary(): Promise<DaemonSummary> {
    return this.send("summary") as Promise<DaemonSummary>;
  }

  /** Sends one of the commands in docs/udp.md. Throws an InputError if the daemon refuses it. */
  async send(command: string, args: object = {}): Promise<unknown> {
    const socket = createConnection({ path: this.path });
    socket.setTimeout(PATIENCE_MS, () => socket.destroy(new Error("it does not answer")));
    socket.write(`${JSON.stringify({ version: CONTROL_VERSION, command, args })}\n`);
    let reply: ControlReply;
    try {
      reply = JSON.parse(await text(socket)) as ControlReply;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT" || code === "ECONNREFUSED")
        throw new RunError(`no daemon is running at ${this.path}`);
      const cause = code === "EACCES" ? "only its owner may" : messageOf(error);
      throw new RunError(`cannot talk to the daemon at ${this.path}: ${cause}`);
    }
    if ("result" in reply) return reply.result;
    throw reply.input ? new InputError(reply.error) : new RunError(reply.error);
  }
}
