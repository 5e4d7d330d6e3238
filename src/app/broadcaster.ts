import { announcer, broadcastExtension, Kind } from "../packet/broadcast.js";
import type { Name } from "../packet/name.js";
import { type Data, relayData } from "../packet/packets.js";
import type { Programme } from "../packet/programme.js";
import type { Timer } from "../runtime/clock.js";
import type { Port } from "./host.js";

/** Sends a programme's items, one a slot, and announces the programme as each cycle starts. It hears nothing. */
export class Broadcaster {
  /** How many items it has sent, which is the number of the next slot. */
  sent = 0;
  private readonly id: number;
  private readonly announce: (slot: number) => Data[];
  private readonly contents: readonly Data[];
  private startMs: number;
  private timer: Timer;

  /** `produce` is called once for each item. The first slot starts now. */
  constructor(
    private readonly port: Port,
    readonly programme: Programme,
    produce: (name: Name, item: number) => Data,
  ) {
    this.id = port.random.int32();
    this.announce = announcer(programme, this.id);
    this.contents = programme.names.map(produce);
    this.startMs = port.clock.now();
    this.timer = port.clock.schedule(0, this.sendSlot);
  }

  close(): void {
    this.timer.cancel();
  }

  private readonly sendSlot = (): void => {
    const { port, programme } = this;
    const slot = this.sent++;
    const nowMs = port.clock.now();
    // After a stall the programme slips, since a burst to catch up would overflow the listeners' sockets.
    if (nowMs > this.startMs + this.sent * programme.slotMs) this.startMs = nowMs - slot * programme.slotMs;
    this.timer = port.clock.schedule(
      Math.max(0, this.startMs + this.sent * programme.slotMs - nowMs),
      this.sendSlot,
    );
    for (const part of this.announce(slot)) port.send(part);
    const fields = broadcastExtension.pack({ kind: Kind.item, programme: this.id, slot });
    port.send(relayData(this.contents[programme.itemAt(slot)] as Data, 1, false, true, fields));
  };
}
