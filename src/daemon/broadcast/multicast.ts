import { isIP } from "node:net";
import { z } from "zod";
import { InputError, messageOf, quote, RunError } from "../../runtime/errors.js";
import { textOption } from "../../runtime/options.js";
import { type Address, formatAddress, parseAddress, wildcardOf } from "../address.js";
import type { Daemon } from "../daemon.js";
import { Endpoint } from "../endpoint.js";

export function isMulticast({ address }: Address): boolean {
  return isIP(address) !== 0 && /^(?:2(?:2[4-9]|3\d)\.|ff[\da-f]{2}:)/.test(address);
}

function parseGroup(text: string): Address {
  const group = parseAddress(text);
  if (isMulticast(group) && group.port > 0) return group;
  throw new InputError(`${quote(text)} is not a multicast group and port, such as 239.0.0.1:7000`);
}

/** An item of a daemon's `multicast` list. */
export const groupKeys = { group: textOption(parseGroup), interface: z.string().optional() };

/**
 * Makes a daemon hear a multicast group, on the interface of that address or else on the system's choice. Only
 * senders that it has a face to are heard, as if they had sent to the daemon itself. A broadcast has no seal, so
 * nothing is heard in the name of a face with a key.
 */
export async function joinGroup(daemon: Daemon, group: Address, via?: string): Promise<void> {
  const endpoint = await Endpoint.bind(
    { address: wildcardOf(group), port: group.port },
    {
      clock: daemon.clock,
      reuseAddr: true,
      drop: (reason, error) => daemon.incidents.drop(reason, error),
      isKnown: (from) => daemon.peers.configured(from) !== undefined,
      receive(packet, from) {
        const peer = daemon.peers.configured(from);
        if (peer?.seal) daemon.incidents.drop("bad-key");
        else if (peer) {
          // The clock reports what a strategy throws, which would otherwise end the process.
          daemon.clock.schedule(0, () => {
            peer.watch?.hear(packet);
            daemon.forwarder.receive(peer.face, packet);
          });
        }
      },
    },
  );
  daemon.onClose(() => endpoint.close());
  try {
    endpoint.socket.addMembership(group.address, via);
  } catch (error) {
    throw new RunError(`cannot join ${formatAddress(group)}: ${messageOf(error)}`);
  }
}
