import type { Face } from "../forwarder/face.js";
import type { Forwarder } from "../forwarder/forwarder.js";
import type { Packet } from "../packet/packets.js";
import { Alarm, type Clock } from "../runtime/clock.js";
import { type Address, formatAddress } from "./address.js";
import type { Format, Send } from "./format.js";
import type { Watch } from "./keep-alive.js";
import type { Seal } from "./seal.js";
import type { Shaper } from "./shaper.js";

/** When the table is full, a face that has been silent this long makes way for a newcomer. */
const REPLACEABLE_AFTER_MS = 1000;
/** Removing a face scans the tables, so each removal is followed by a rest this many times as long. */
const REST_PER_REMOVAL = 4;

/** A face with the UDP address at its other end. */
export interface Peer {
  readonly address: Address;
  readonly face: Face;
  readonly onDemand: boolean;
  /** A stranger is answered in the format in which it last asked. */
  format: Format;
  /** Sends past the forwarder and any shaped link. */
  send: Send;
  readonly shaper?: Shaper | undefined;
  readonly seal?: Seal | undefined;
  watch?: Watch;
  heardAtMs: number;
}

export interface OnDemandLimits {
  /** The most faces; 0 shuts strangers out. */
  readonly max: number;
  readonly idleMs: number;
  /** A stranger's Interest waits no longer than this, whatever it asks for. */
  readonly lifetimeMs: number;
}

export const DEFAULT_ON_DEMAND: OnDemandLimits = { max: 1000, idleMs: 60_000, lifetimeMs: 10_000 };

/** A stranger's packet, with a lifetime within the limit. */
export function shortened(packet: Packet, { lifetimeMs }: OnDemandLimits): Packet {
  return packet.type === "interest" && packet.lifetimeMs > lifetimeMs ? { ...packet, lifetimeMs } : packet;
}

/** A daemon's UDP faces by address. It opens faces for strangers, and closes them when they fall silent. */
export class PeerTable {
  private readonly byAddress = new Map<string, Map<number, Peer>>();
  private readonly strangers = new Set<Peer>();
  private readonly alarm: Alarm;
  private restUntilMs = 0;

  constructor(
    private readonly forwarder: Forwarder,
    private readonly clock: Clock,
    readonly limits: OnDemandLimits,
    private readonly onRemoved: (face: Face) => void,
  ) {
    this.alarm = new Alarm(clock, () => this.removeQuietest(limits.idleMs));
  }

  get({ address, port }: Address): Peer | undefined {
    return this.byAddress.get(address)?.get(port);
  }

  /** Undefined for a stranger. */
  configured(address: Address): Peer | undefined {
    const peer = this.get(address);
    return peer?.onDemand ? undefined : peer;
  }

  all(): Peer[] {
    return [...this.byAddress.values()].flatMap((ports) => [...ports.values()]);
  }

  add(peer: Peer): void {
    const { address, port } = peer.address;
    this.byAddress.set(address, (this.byAddress.get(address) ?? new Map()).set(port, peer));
  }

  remove(peer: Peer): void {
    const { address, port } = peer.address;
    const ports = this.byAddress.get(address);
    if (ports?.delete(port) && ports.size === 0) this.byAddress.delete(address);
    this.strangers.delete(peer);
    this.forwarder.removeFace(peer.face);
    this.onRemoved(peer.face);
  }

  /** Keeps a stranger's face open for another `idleMs`. */
  touch(peer: Peer): void {
    peer.heardAtMs = this.clock.now();
  }

  /** Opens a face for a stranger, unless there is no room. */
  admit(from: Address, format: Format, send: Send): Peer | undefined {
    const { limits, strangers } = this;
    if (strangers.size >= limits.max && this.clock.now() >= this.restUntilMs)
      this.removeQuietest(REPLACEABLE_AFTER_MS);
    if (strangers.size >= limits.max) return undefined;
    const address = { address: from.address, port: from.port };
    const face = this.forwarder.addFace({
      label: formatAddress(address),
      role: "host",
      trusted: false,
      send: (packet, asked) => peer.send(packet, asked),
    });
    const peer: Peer = { address, face, onDemand: true, format, send, heardAtMs: this.clock.now() };
    this.add(peer);
    strangers.add(peer);
    this.alarm.set(peer.heardAtMs + limits.idleMs);
    return peer;
  }

  private quietest(): Peer | undefined {
    let found: Peer | undefined;
    for (const peer of this.strangers) if (!found || peer.heardAtMs < found.heardAtMs) found = peer;
    return found;
  }

  private removeQuietest(silentMs: number): void {
    const startMs = this.clock.now();
    const peer = this.quietest();
    if (peer && peer.heardAtMs + silentMs <= startMs) this.remove(peer);
    const endMs = this.clock.now();
    this.restUntilMs = endMs + REST_PER_REMOVAL * (endMs - startMs);
    const next = this.quietest();
    if (next) this.alarm.set(Math.max(next.heardAtMs + this.limits.idleMs, this.restUntilMs));
  }
}
