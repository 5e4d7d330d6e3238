import type { Face } from "../forwarder/face.js";
import type { Forwarder } from "../forwarder/forwarder.js";
import { INSTANT_LINK, type LinkProperties, override } from "../link/properties.js";
import { MIN_MTU } from "../packet/fragment.js";
import type { Packet } from "../packet/packets.js";
import { carriesTlv } from "../packet/tlv/carried.js";
import type { Clock } from "../runtime/clock.js";
import { InputError, quote } from "../runtime/errors.js";
import type { Random } from "../runtime/random.js";
import { type Address, formatAddress } from "./address.js";
import type { Endpoint } from "./endpoint.js";
import { type Format, type FormatName, PROTOBUF, type Send } from "./format.js";
import type { Incidents } from "./incidents.js";
import { type NeighbourState, Watch } from "./keep-alive.js";
import type { Peer, PeerTable } from "./peers.js";
import { SEAL_BYTES, Seal, type SealDrop } from "./seal.js";
import { Shaper } from "./shaper.js";
import { readSharedKey } from "./shared-key.js";
import type { WallClock } from "./wall-clock.js";

export interface NeighbourOptions {
  readonly address: Address | string;
  /** Its label in tables and routes; by default its address. */
  readonly name?: string | undefined;
  /** "ndn" for NFD or other NDN software, which always counts as a host. */
  readonly format?: FormatName | undefined;
  readonly role?: Face["role"] | undefined;
  readonly local?: boolean | undefined;
  readonly trusted?: boolean | undefined;
  readonly mtu?: number | undefined;
  readonly link?: Partial<LinkProperties> | undefined;
  /** How long it may leave keep-alives unanswered, or `false` to send none; by default the daemon's. */
  readonly keepAliveMs?: number | false | undefined;
  /** A file with the key that both ends share. */
  readonly keyFile?: string | undefined;
}

export interface NeighbourSettings {
  readonly forwarder: Forwarder;
  readonly peers: PeerTable;
  readonly incidents: Incidents;
  readonly clock: Clock;
  /** The precise clock of shaped links. */
  readonly linkClock: WallClock;
  readonly random: Random;
  readonly mtu: number;
  readonly keepAliveMs: number | false;
}

const NEWS = {
  unheard: ["warn", "a neighbour has not been heard from; it is not running, or knows no keep-alive"],
  silent: ["warn", "a neighbour is silent; other routes come first until it answers"],
  alive: ["info", "a neighbour is back"],
} as const;

/** Opens and closes a daemon's configured faces, each with its key, shaped link and keep-alives. */
export class Neighbours {
  readonly silent = new Set<Peer>();

  constructor(private readonly settings: NeighbourSettings) {}

  /** It replaces an on-demand face to the same address. */
  open(address: Address, endpoint: Endpoint, format: Format, options: NeighbourOptions): Face {
    const { forwarder, peers, clock, linkClock, random } = this.settings;
    const { local, trusted, link, keyFile } = options;
    const isOurs = format === PROTOBUF;
    if (!isOurs && keyFile !== undefined) throw new InputError("a face to NDN software cannot have a key");
    const role = isOurs ? options.role : "host";
    const { name: label = formatAddress(address), mtu = this.settings.mtu } = options;
    // NFD would pass a keep-alive on along its default route.
    const { keepAliveMs = isOurs && this.settings.keepAliveMs } = options;
    const seal = keyFile === undefined ? undefined : this.sealFor(label, keyFile, mtu, address, endpoint);
    this.makeWay(address, label);

    const transmit: Send = isOurs
      ? (packet) => {
          if (peer.watch?.dropsTlv) this.warnOfTlv(packet, label);
          endpoint.send(packet, address, mtu, seal);
        }
      : format.sender(endpoint, address, mtu, false);
    const stream = (purpose: string): Random => random.stream(purpose).stream(forwarder.id).stream(label);
    const shaper = link && new Shaper(override(INSTANT_LINK, link), linkClock, stream("links"), transmit);
    const send: Send = shaper ? (packet, asked) => shaper.send(packet, asked) : transmit;
    const face = forwarder.addFace({ label, role, local, trusted, send });
    const peer: Peer = { address, face, onDemand: false, format, send: transmit, shaper, seal, heardAtMs: 0 };
    if (keepAliveMs !== false) {
      peer.watch = new Watch({
        ...{ forwarder, face, clock, random: stream("keep-alives"), timeoutMs: keepAliveMs },
        // Past the shaper, so that they change neither a link's figures nor its seeded losses.
        send: (interest) => shaper?.losesAll || transmit(interest),
        report: (state) => this.report(peer, state),
      });
    }
    peers.add(peer);
    seal?.greet();
    return face;
  }

  close(peer: Peer): void {
    peer.watch?.stop();
    this.silent.delete(peer);
    this.settings.peers.remove(peer);
  }

  private warnOfTlv(packet: Packet, face: string): void {
    if (!carriesTlv(packet)) return;
    const message =
      "a neighbour runs release 0.1.0, which drops the signatures, parameters and hints of NDN packets; upgrade it";
    this.settings.incidents.throttled(`release of ${face}`)?.warn({ face }, message);
  }

  private makeWay(address: Address, label: string): void {
    const { forwarder, peers } = this.settings;
    const known = peers.get(address);
    if (known && !known.onDemand)
      throw new InputError(`there is already a face to ${formatAddress(address)}`);
    if (forwarder.faces.some((face) => face.label === label && face !== known?.face))
      throw new InputError(`there is already a face named ${quote(label)}`);
    if (known) peers.remove(known);
  }

  private sealFor(label: string, keyFile: string, mtu: number, to: Address, endpoint: Endpoint): Seal {
    if (mtu < MIN_MTU + SEAL_BYTES)
      throw new InputError(`a face with a key needs an mtu of at least ${MIN_MTU + SEAL_BYTES}, not ${mtu}`);
    const { incidents } = this.settings;
    const drop = (reason: SealDrop): void => {
      incidents.drop(reason);
      if (reason !== "bad-key") return;
      const message = "a datagram lacks this face's key; both ends need the same keyFile";
      incidents.throttled(`key of ${label}`)?.warn({ face: label }, message);
    };
    return new Seal(readSharedKey(keyFile), (datagram) => endpoint.transmit(datagram, to), drop);
  }

  private report(peer: Peer, state: NeighbourState): void {
    if (state === "silent") this.silent.add(peer);
    else this.silent.delete(peer);
    const [level, message] = NEWS[state];
    const { face, address } = peer;
    this.settings.incidents.logger?.[level]({ face: face.label, address: formatAddress(address) }, message);
  }
}
