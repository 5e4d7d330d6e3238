import { randomUUID } from "node:crypto";
import type { Host, Port } from "../app/host.js";
import { DEFAULT_MTU } from "../packet/fragment.js";
import type { Packet } from "../packet/packets.js";
import { Random } from "../runtime/random.js";
import {
  type Address,
  familyOf,
  formatAddress,
  isLoopback,
  loopbackOf,
  resolveAddress,
  resolvePeer,
  wildcardOf,
} from "./address.js";
import { Endpoint } from "./endpoint.js";
import { answerOwnPing, KEEP_ALIVE } from "./keep-alive.js";
import { Seal } from "./seal.js";
import { readSharedKey } from "./shared-key.js";
import { WallClock } from "./wall-clock.js";

export interface ConnectOptions {
  /** The daemon or server at the other end, as HOST:PORT. Packets from anywhere else are ignored. */
  readonly via: Address | string;
  /** Its own address, for a daemon that has a face to it. By default any free port. */
  readonly listen?: Address | string | undefined;
  readonly id?: string | undefined;
  /** The link is no hop. Say the same in the daemon's face. */
  readonly local?: boolean | undefined;
  /** A file with the key of the daemon's face to `listen`. */
  readonly keyFile?: string | undefined;
  /** By default another stream at each start. */
  readonly random?: Random | undefined;
}

export interface Connection<T extends Host> {
  readonly host: T;
  /** Its own HOST:PORT. */
  readonly address: string;
  /** Closes the socket and cancels the host's timers. */
  close(): Promise<void>;
}

function anyPortFor(peer: Address): Address {
  return { address: isLoopback(peer) ? loopbackOf(peer) : wildcardOf(peer), port: 0 };
}

/** Runs an application at the end of a UDP link, as `Network.addHost` does in the emulator. */
export async function connect<T extends Host>(
  options: ConnectOptions,
  create: (port: Port) => T,
): Promise<Connection<T>> {
  const listen = options.listen === undefined ? undefined : await resolveAddress(options.listen);
  const via = await resolvePeer(options.via, listen && familyOf(listen));
  const clock = new WallClock();
  const isKnown = (from: Address): boolean => from.port === via.port && from.address === via.address;
  let host: T | undefined;
  const receive = (packet: Packet, from: Address): void => {
    if (!isKnown(from)) return;
    if (packet.type === "interest" && packet.name.uri === KEEP_ALIVE.uri) send(answerOwnPing(packet));
    else host?.receive(packet);
  };
  const key = options.keyFile === undefined ? undefined : readSharedKey(options.keyFile);
  const seal: Seal | undefined =
    key &&
    new Seal(
      key,
      (datagram) => endpoint.transmit(datagram, via),
      () => {},
    );
  const sealOf = (from: Address): Seal | undefined => (isKnown(from) ? seal : undefined);
  const endpoint = await Endpoint.bind(listen ?? anyPortFor(via), { clock, isKnown, receive, sealOf });
  const send = (packet: Packet): void => endpoint.send(packet, via, DEFAULT_MTU, seal);
  seal?.greet();
  const address = formatAddress(endpoint.address);
  const close = (): Promise<void> => {
    clock.close();
    return endpoint.close();
  };
  const { id = address, local = false, random = new Random(randomUUID()) } = options;
  try {
    host = create({ id, clock, random, local, send });
  } catch (error) {
    await close();
    throw error;
  }
  return { host, address, close };
}
