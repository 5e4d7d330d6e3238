import type { Name } from "../packet/name.js";
import { type Data, type Interest, makeNack, type Packet, relayData } from "../packet/packets.js";
import type { Host, Port } from "./host.js";

/** Makes the Data for an Interest, or returns undefined if there is none. */
export type Produce = (interest: Interest) => Data | undefined;

/** An origin. It answers Interests under its prefixes, and ignores pushed Data and Interests with `returnedflag`. */
export class Producer implements Host {
  /** How many Data packets it has sent. */
  answered = 0;
  private readonly prefixes: { readonly prefix: Name; readonly produce: Produce }[] = [];

  constructor(readonly port: Port) {}

  serve(prefix: Name, produce: Produce): void {
    this.prefixes.push({ prefix, produce });
    this.prefixes.sort((a, b) => b.prefix.length - a.prefix.length);
  }

  private produce(interest: Interest): Data | undefined {
    for (const { prefix, produce } of this.prefixes)
      if (prefix.isPrefixOf(interest.name)) return produce(interest);
    return undefined;
  }

  receive(packet: Packet): void {
    if (packet.type !== "interest" || packet.returnedflag) return;
    const data = this.produce(packet);
    if (data) this.answered++;
    const hopCount = this.port.local ? 0 : 1;
    this.port.send(
      data ? relayData(data, hopCount, false, false, data.attachment) : makeNack(packet, "no-route"),
    );
  }
}
