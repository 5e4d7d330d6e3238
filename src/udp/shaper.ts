import { PacketCounts } from "../forwarder/counters.js";
import type { Packet } from "../packet/packets.js";
import { wireSize } from "../packet/size.js";
import type { Random } from "../runtime/random.js";
import type { WallClock } from "./wall-clock.js";

/** Packets on their way through one link's delay. Any more are lost as if its queue were full. */
const MAX_HELD_PACKETS = 100_000;

/** How a face mistreats the packets that it sends, to stand in for a real link. */
export interface LinkShape {
  readonly delayMs: number;
  readonly bandwidthBps: number;
  /** How many packets may wait behind the one being sent. */
  readonly queuePackets: number;
  /** The chance that a packet is lost, with all its fragments. */
  readonly loss: number;
  readonly jitterMs: number;
  readonly duplicate: number;
}

export const UNSHAPED: LinkShape = {
  delayMs: 0,
  bandwidthBps: Number.POSITIVE_INFINITY,
  queuePackets: 100,
  loss: 0,
  jitterMs: 0,
  duplicate: 0,
};

/** What entered one direction of a shaped link. */
export class LinkTraffic {
  readonly packets = new PacketCounts();
  readonly bytes = new PacketCounts();
  readonly lost = { loss: 0, "queue-full": 0, "link-down": 0 };
  /** Packets that are still being delayed. */
  held = 0;
}

/** One direction of a link, in real time. It treats packets as the emulator's links do. */
export class Shaper {
  readonly traffic = new LinkTraffic();
  private isCut = false;
  private cuts = 0;
  private leavingAtMs: number[] = [];

  constructor(
    public shape: LinkShape,
    private readonly clock: WallClock,
    private readonly random: Random,
    private readonly transmit: (packet: Packet) => void,
  ) {}

  /** A link that is cut loses what it carries, and all that enters it. */
  setCut(cut: boolean): void {
    this.isCut = cut;
    if (!cut) return;
    this.cuts++;
    this.leavingAtMs = [];
  }

  send(packet: Packet): void {
    const { shape, traffic, random } = this;
    const bytes = wireSize(packet);
    traffic.packets.add(packet, 1);
    traffic.bytes.add(packet, bytes);
    const sentAtMs = this.isCut ? undefined : this.admit(bytes);
    if (sentAtMs === undefined) traffic.lost[this.isCut ? "link-down" : "queue-full"]++;
    else if (shape.loss > 0 && random.chance(shape.loss)) traffic.lost.loss++;
    else {
      this.carry(packet, sentAtMs);
      if (shape.duplicate > 0 && random.chance(shape.duplicate)) this.carry(packet, sentAtMs);
    }
  }

  /** When the packet's last bit leaves, or undefined if there is no room for it. */
  private admit(bytes: number): number | undefined {
    const nowMs = this.clock.now();
    const queue = this.leavingAtMs;
    while ((queue[0] ?? Number.POSITIVE_INFINITY) <= nowMs) queue.shift();
    if (queue.length > this.shape.queuePackets || this.traffic.held >= MAX_HELD_PACKETS) return undefined;
    queue.push((queue.at(-1) ?? nowMs) + (bytes * 8000) / this.shape.bandwidthBps);
    return queue.at(-1);
  }

  private carry(packet: Packet, sentAtMs: number): void {
    const { shape, traffic, cuts } = this;
    const dueMs = sentAtMs + shape.delayMs + (shape.jitterMs > 0 ? this.random.float() * shape.jitterMs : 0);
    if (traffic.held === 0 && dueMs <= this.clock.now()) {
      this.transmit(packet);
      return;
    }
    traffic.held++;
    this.clock.at(dueMs, () => {
      traffic.held--;
      if (cuts === this.cuts) this.transmit(packet);
      else traffic.lost["link-down"]++;
    });
  }
}
