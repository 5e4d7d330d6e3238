import protobuf from "protobufjs/light.js";
import type { Clock } from "../runtime/clock.js";
import { descriptor } from "./descriptor.generated.js";
import { MAX_CARRIER_BYTES } from "./limits.js";
import { PACKET } from "./wire-tags.js";

export const MAX_FRAGMENTS = 64;
/** An MTU here is the most bytes in a datagram's payload. */
export const DEFAULT_MTU = 1400;
/** At this MTU the longest packet still fits in MAX_FRAGMENTS. */
export const MIN_MTU = 160;
export const REASSEMBLY_MS = 1000;

/** Tags and lengths (3 + 3), `id` (5), `index` and `count` (2 + 2). */
const HEADER_BYTES = 15;

export interface Fragment {
  readonly id: number;
  readonly index: number;
  readonly count: number;
  readonly payload: Uint8Array;
}

const packetType = protobuf.Root.fromJSON(descriptor).lookupType("crumbnet.Packet");
const writer = protobuf.Writer.create();

/** Cuts an encoded packet into datagrams of at most `mtu` bytes. */
export function fragment(bytes: Uint8Array, mtu: number, id: number): Uint8Array[] {
  const room = mtu - HEADER_BYTES;
  const count = Math.ceil(bytes.length / room);
  return Array.from({ length: count }, (_, index) => {
    const payload = bytes.subarray(index * room, (index + 1) * room);
    return packetType.encode({ fragment: { id, index, count, payload } }, writer.reset()).finish();
  });
}

/** Tells a fragment by its first byte, so that no datagram is decoded twice. */
export function isFragment(datagram: Uint8Array): boolean {
  return datagram[0] === PACKET.fragment;
}

/** Returns undefined for a malformed fragment, and never throws. */
export function decodeFragment(datagram: Uint8Array): Fragment | undefined {
  try {
    const piece = (packetType.decode(datagram) as { fragment?: Fragment }).fragment;
    const valid = piece && piece.index < piece.count && piece.count <= MAX_FRAGMENTS;
    return valid && piece.payload.length > 0 ? piece : undefined;
  } catch {
    return undefined;
  }
}

/** Why a partial packet was given up. */
export type ReassemblyDrop = "malformed" | "oversize" | "fragment-timeout" | "fragment-limit";

interface Partial {
  readonly pieces: (Uint8Array | undefined)[];
  readonly expiresAtMs: number;
  missing: number;
  bytes: number;
}

/** Joins fragments. It holds at most `capacity` partial packets, and the oldest makes way for a new one. */
export class Reassembler {
  /** In the order of their arrival, which is that of their expiry. */
  private readonly partials = new Map<string, Partial>();

  constructor(
    private readonly capacity: number,
    private readonly clock: Clock,
    private readonly drop: (reason: ReassemblyDrop) => void,
  ) {}

  get size(): number {
    return this.partials.size;
  }

  /** Returns the encoded packet, if this was its last missing piece. */
  add(sender: string, { id, index, count, payload }: Fragment): Uint8Array | undefined {
    this.expire();
    const key = `${id} ${sender}`;
    const partial = this.partials.get(key) ?? this.start(key, count);
    if (partial.pieces.length !== count) return this.abandon(key, "malformed");
    if (partial.pieces[index]) return undefined;
    partial.bytes += payload.length;
    if (partial.bytes > MAX_CARRIER_BYTES) return this.abandon(key, "oversize");
    // A view would keep its whole datagram alive, however much of that is padding.
    const padded = payload.buffer.byteLength > payload.length + 2 * HEADER_BYTES;
    partial.pieces[index] = padded ? new Uint8Array(payload) : payload;
    if (--partial.missing > 0) return undefined;
    this.partials.delete(key);
    return Buffer.concat(partial.pieces as Uint8Array[], partial.bytes);
  }

  /** Gives up the partial packets whose time has run out. */
  expire(): void {
    const nowMs = this.clock.now();
    for (const [key, { expiresAtMs }] of this.partials) {
      if (expiresAtMs > nowMs) return;
      this.abandon(key, "fragment-timeout");
    }
  }

  private start(key: string, count: number): Partial {
    if (this.partials.size >= this.capacity)
      this.abandon(this.partials.keys().next().value as string, "fragment-limit");
    const expiresAtMs = this.clock.now() + REASSEMBLY_MS;
    const partial: Partial = { pieces: new Array(count), expiresAtMs, missing: count, bytes: 0 };
    this.partials.set(key, partial);
    return partial;
  }

  private abandon(key: string, reason: ReassemblyDrop): undefined {
    this.partials.delete(key);
    this.drop(reason);
  }
}
