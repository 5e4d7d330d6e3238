import { PacketCounts } from "../forwarder/counters.js";
import { decodePacket, encodePacket } from "../packet/codec.js";
import type { Packet } from "../packet/packets.js";
import { wireSize } from "../packet/size.js";
import type { Random } from "../runtime/random.js";
import type { LinkProperties } from "../topology/topology.js";
import type { LinkEvent, LossReason } from "./events.js";
import type { Lane, Task, VirtualClock } from "./virtual-clock.js";

/** "bytes" encodes and decodes every packet on every link; "objects" skips that, with the same results. */
export type Wire = "bytes" | "objects";

/** What entered the network's links. The links of hosts that run on their router's machine do not count. */
export class Traffic {
  readonly packets = new PacketCounts();
  readonly bytes = new PacketCounts();
  readonly lost: Record<LossReason, number> = { loss: 0, "queue-full": 0, "link-down": 0 };
}

/** What all links of a network share. */
export class Medium {
  readonly traffic = new Traffic();
  inFlight = 0;
  observer: ((event: LinkEvent) => void) | undefined = undefined;

  constructor(
    readonly clock: VirtualClock,
    readonly random: Random,
    readonly wire: Wire,
  ) {}
}

/** A packet on its way. */
class Parcel implements Task {
  dueMs = 0;
  ticket = 0;
  next: Task | undefined = undefined;

  constructor(
    private readonly channel: Channel,
    readonly packet: Packet,
    readonly encoded: Uint8Array | undefined,
    /** The link's count of failures when the packet entered it. */
    readonly failures: number,
  ) {}

  run(): void {
    this.channel.arrive(this);
  }
}

/** A two-way link between two nodes. */
export class Link {
  up = true;
  failures = 0;
  /** Set while every packet takes the same time. */
  lane: Lane | undefined = undefined;
  /** Set while the link does nothing to a packet but delay it, by that time. */
  flawless = false;
  private current!: LinkProperties;

  constructor(
    readonly medium: Medium,
    properties: LinkProperties,
    readonly local: boolean,
  ) {
    this.properties = properties;
  }

  get properties(): LinkProperties {
    return this.current;
  }

  set properties(properties: LinkProperties) {
    this.current = properties;
    this.chooseLane();
  }

  /** A link that goes down loses what it carries. */
  setUp(up: boolean): void {
    if (this.up && !up) this.failures++;
    this.up = up;
    this.chooseLane();
  }

  private chooseLane(): void {
    const { delayMs, bandwidthBps, loss, jitterMs, duplicate } = this.current;
    const steady = bandwidthBps === Number.POSITIVE_INFINITY && jitterMs === 0;
    this.lane = steady ? this.medium.clock.lane(delayMs) : undefined;
    this.flawless = steady && this.up && loss === 0 && duplicate === 0;
  }
}

/** One direction of a link, with its own queue and its own stream of chance. */
export class Channel {
  /** Set once the other end exists. */
  deliver: (packet: Packet) => void = ignore;
  private stream: Random | undefined = undefined;
  private queue: SendQueue | undefined = undefined;

  constructor(
    readonly link: Link,
    readonly from: string,
    readonly to: string,
  ) {}

  send(packet: Packet): void {
    const { medium, local, lane, flawless } = this.link;
    const bytes = wireSize(packet);
    if (!local) {
      medium.traffic.packets.add(packet, 1);
      medium.traffic.bytes.add(packet, bytes);
    }
    medium.observer?.({ type: "transmit", from: this.from, to: this.to, packet, bytes });
    if (flawless) lane?.add(this.wrap(packet));
    else this.mistreat(packet, bytes);
  }

  private mistreat(packet: Packet, bytes: number): void {
    const { properties, up } = this.link;
    const sentAtMs = up ? this.serialize(bytes) : undefined;
    if (sentAtMs === undefined) this.lose(packet, up ? "queue-full" : "link-down");
    else if (properties.loss > 0 && this.random.chance(properties.loss)) this.lose(packet, "loss");
    else {
      this.carry(packet, sentAtMs);
      if (properties.duplicate > 0 && this.random.chance(properties.duplicate)) {
        // A packet of its own, as it would be after decoding.
        this.carry({ ...packet }, sentAtMs);
      }
    }
  }

  /** @internal */
  arrive({ packet, encoded, failures }: Parcel): void {
    const { medium } = this.link;
    medium.inFlight--;
    if (failures !== this.link.failures) {
      this.lose(packet, "link-down");
      return;
    }
    const received = encoded ? decodePacket(encoded) : packet;
    if (!received) throw new Error(`a packet for ${packet.name} did not survive the codec`);
    medium.observer?.({
      type: "deliver",
      from: this.from,
      to: this.to,
      packet: received,
      bytes: wireSize(received),
    });
    this.deliver(received);
  }

  private get random(): Random {
    this.stream ??= this.link.medium.random.stream(this.from).stream(this.to);
    return this.stream;
  }

  /** When the packet's last bit leaves, or undefined if the queue is full. */
  private serialize(bytes: number): number | undefined {
    const { medium, properties, failures } = this.link;
    const nowMs = medium.clock.now();
    if (properties.bandwidthBps === Number.POSITIVE_INFINITY) return nowMs;
    if (this.queue?.failures !== failures) this.queue = new SendQueue(failures);
    return this.queue.admit(nowMs, (bytes * 8000) / properties.bandwidthBps, properties.queuePackets);
  }

  private wrap(packet: Packet): Parcel {
    const { medium, failures } = this.link;
    medium.inFlight++;
    return new Parcel(this, packet, medium.wire === "bytes" ? encodePacket(packet) : undefined, failures);
  }

  private carry(packet: Packet, sentAtMs: number): void {
    const { medium, properties, lane } = this.link;
    const parcel = this.wrap(packet);
    if (lane) {
      lane.add(parcel);
      return;
    }
    const jitterMs = properties.jitterMs > 0 ? this.random.float() * properties.jitterMs : 0;
    medium.clock.at(sentAtMs + properties.delayMs + jitterMs, parcel.run.bind(parcel));
  }

  private lose(packet: Packet, reason: LossReason): void {
    const { medium } = this.link;
    medium.traffic.lost[reason]++;
    medium.observer?.({
      type: "lost",
      from: this.from,
      to: this.to,
      packet,
      bytes: wireSize(packet),
      reason,
    });
  }
}

function ignore(): void {}

/** A drop-tail queue in front of a transmitter, kept as the times at which its packets will have left. */
class SendQueue {
  private readonly leavingAtMs: number[] = [];

  constructor(readonly failures: number) {}

  admit(nowMs: number, sendingMs: number, places: number): number | undefined {
    const times = this.leavingAtMs;
    while (times.length > 0 && (times[0] as number) <= nowMs) times.shift();
    // The first is being sent, and takes no place.
    if (times.length > places) return undefined;
    const leavesAtMs = (times.at(-1) ?? nowMs) + sendingMs;
    times.push(leavesAtMs);
    return leavesAtMs;
  }
}
