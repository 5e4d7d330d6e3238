import type { Packet } from "../packet/packets.js";
import type { Clock } from "../runtime/clock.js";
import type { Random } from "../runtime/random.js";

/** What an application is given: a link to its router, time and chance. */
export interface Port {
  readonly id: string;
  readonly clock: Clock;
  readonly random: Random;
  /** The router is on the same machine, so the link is no hop. */
  readonly local: boolean;
  send(packet: Packet): void;
}

/** An application at the end of a link. Like the forwarder, it does no I/O of its own. */
export interface Host {
  receive(packet: Packet): void;
}
