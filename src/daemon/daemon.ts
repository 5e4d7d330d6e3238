import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import type { Host, Port } from "../app/host.js";
import type { Face } from "../forwarder/face.js";
import { Forwarder, type ForwarderOptions } from "../forwarder/forwarder.js";
import { DEFAULT_MTU } from "../packet/fragment.js";
import { Name, type NameLike } from "../packet/name.js";
import type { Packet } from "../packet/packets.js";
import { InputError, quote, unknownName } from "../runtime/errors.js";
import { Random } from "../runtime/random.js";
import { catchingRejections } from "../runtime/rejections.js";
import { type Address, familyOf, formatAddress, isLoopback, resolveAddress, resolvePeer } from "./address.js";
import { ConfiguredDirectory, type KnownRouter } from "./directory.js";
import { Endpoint } from "./endpoint.js";
import { PROTOBUF } from "./format.js";
import { Incidents } from "./incidents.js";
import { Intake } from "./intake.js";
import { DEFAULT_KEEP_ALIVE_MS } from "./keep-alive.js";
import type { NdnOptions } from "./ndn/config.js";
import type { NdnService } from "./ndn/service.js";
import { type NeighbourOptions, Neighbours } from "./neighbours.js";
import { DEFAULT_ON_DEMAND, type OnDemandLimits, type Peer, PeerTable } from "./peers.js";
import { WallClock } from "./wall-clock.js";

const DEFAULT_PIT_SHARE = 0.75;
/** Before the address of a route, it asks for a face to NDN software. */
const NDN_SCHEME = /^ndn:\/\//;

export interface DaemonOptions
  extends Pick<ForwarderOptions, "id" | "strategy" | "cache" | "limits" | "aggregation"> {
  /** The other routers, for a strategy that routes by their ids. `routeToRouter` gives the way to each. */
  readonly routers?: readonly KnownRouter[] | undefined;
  readonly mtu?: number | undefined;
  readonly onDemand?: OnDemandLimits | undefined;
  readonly pitShare?: number | undefined;
  readonly keepAliveMs?: number | false | undefined;
  /** Without one, every start draws other nonces and makes other random choices. */
  readonly seed?: number | undefined;
  readonly logger?: Logger | undefined;
}

export interface RouteOptions {
  readonly cost?: number | undefined;
  /** What is at the other end, if the route opens a face. */
  readonly role?: Face["role"] | undefined;
}

/** One forwarder on UDP sockets and the wall clock. */
export class Daemon {
  readonly forwarder: Forwarder;
  private readonly onError = (error: unknown): void => this.incidents.exception(error);
  readonly clock = new WallClock({ onError: this.onError });
  /** @internal */
  readonly peers: PeerTable;
  /** @internal */
  readonly endpoints: Endpoint[] = [];
  /** @internal */
  readonly incidents: Incidents;
  /** Where NDN applications connect: a path, and addresses as HOST:PORT. */
  readonly ndnListeners: { socket?: string; tcp?: string; websocket?: string } = {};
  /** @internal Absent until something asks for an NDN face. */
  ndn: NdnService | undefined = undefined;
  private readonly linkClock = new WallClock({ precise: true, onError: this.onError });
  private readonly directory: ConfiguredDirectory;
  private readonly random: Random;
  private readonly neighbours: Neighbours;
  private readonly intake: Intake;
  private readonly closers: (() => unknown)[] = [];
  private closing: Promise<void> | undefined = undefined;

  constructor({
    mtu = DEFAULT_MTU,
    onDemand = DEFAULT_ON_DEMAND,
    keepAliveMs = DEFAULT_KEEP_ALIVE_MS,
    pitShare = DEFAULT_PIT_SHARE,
    seed,
    routers = [],
    ...router
  }: DaemonOptions) {
    const { clock, linkClock } = this;
    this.random = new Random(seed ?? randomUUID());
    this.incidents = new Incidents(clock, router.logger);
    // These are the emulator's streams, so that a seed means the same in both.
    const stream = this.random.stream(`router ${router.id}`);
    const self = { id: router.id, cache: router.cache?.size !== 0 && router.cache?.bytes !== 0 };
    const directory = new ConfiguredDirectory(self, routers);
    this.directory = directory;
    this.forwarder = new Forwarder({
      ...router,
      directory,
      pitShare,
      clock,
      random: stream,
      onRejection: this.onError,
    });
    this.peers = new PeerTable(this.forwarder, clock, onDemand, (face) => this.ndn?.rib.forget(face));
    const { forwarder, peers, incidents, random } = this;
    this.neighbours = new Neighbours({
      forwarder,
      peers,
      incidents,
      clock,
      linkClock,
      random,
      mtu,
      keepAliveMs,
    });
    this.intake = new Intake(forwarder, peers, this.neighbours, incidents, mtu);
  }

  /** The addresses that it listens on, as HOST:PORT. */
  get addresses(): string[] {
    return this.endpoints.map(({ address }) => formatAddress(address));
  }

  /** The first of them. */
  get address(): string {
    return this.addresses[0] ?? "";
  }

  async listen(address: Address | string): Promise<void> {
    const endpoint: Endpoint = await Endpoint.bind(await resolveAddress(address), {
      clock: this.clock,
      receive: (packet, from) => this.intake.receive(packet, from, endpoint, PROTOBUF),
      receiveTlv: (datagram, from) => this.intake.receiveTlv(datagram, from, endpoint, this.ndn),
      drop: (reason, error) => this.incidents.drop(reason, error),
      sealOf: (from) => this.peers.get(from)?.seal,
      isKnown: (from) => this.peers.configured(from) !== undefined,
    });
    if (this.closing) await endpoint.close();
    else this.endpoints.push(endpoint);
  }

  /** Opens a face to a neighbour. It replaces an on-demand face to the same address. */
  async addFace(options: NeighbourOptions): Promise<Face> {
    const address = await this.resolve(options.address);
    const format = options.format === "ndn" ? await this.speakNdn() : PROTOBUF;
    return this.neighbours.open(address, this.endpointFor(address), format, options);
  }

  /** @internal The first call's options stand. */
  async speakNdn({ udp = false, register = [] }: Partial<NdnOptions> = {}): Promise<NdnService> {
    const { NdnService } = await import("./ndn/service.js");
    const { forwarder, peers, incidents, clock } = this;
    const random = this.random.stream("ndn nonces").stream(forwarder.id);
    this.ndn ??= new NdnService({ forwarder, peers, incidents, clock, random, udp, register });
    return this.ndn;
  }

  /** Closes a face, given by name or address, and removes its routes. */
  async removeFace(face: string): Promise<void> {
    this.neighbours.close(await this.peer(face));
  }

  /** `via` is a face's name or an address. An address with no configured face gets one. */
  async addRoute(prefix: NameLike, via: string, { cost, role }: RouteOptions = {}): Promise<void> {
    const name = Name.from(prefix);
    this.forwarder.addRoute(name, await this.faceFor(via, role), cost);
    this.ndn?.rib.refresh(name);
  }

  /** Sets the way to one of `routers`; without `via`, there is none. */
  async routeToRouter(id: string, via: string | undefined, cost = 0): Promise<void> {
    this.directory.check(id);
    this.directory.setNextHop(id, via === undefined ? undefined : { face: await this.faceFor(via), cost });
  }

  async removeRoute(prefix: NameLike, via: string): Promise<void> {
    const { face } = await this.peer(via);
    const name = Name.from(prefix);
    const entry = this.forwarder.routes.find((other) => other.prefix.equals(name));
    if (!entry?.nextHops.some((hop) => hop.face === face))
      throw new InputError(`there is no route for ${name} via ${quote(face.label)}`);
    this.forwarder.removeRoute(name, face);
    this.ndn?.rib.refresh(name);
  }

  /** Runs an application inside the daemon, on a local face, with a route to it for each of `prefixes`. */
  attach<T extends Host>(id: string, create: (port: Port) => T, prefixes: readonly NameLike[] = []): T {
    const { forwarder, clock } = this;
    let host: T | undefined;
    const send = catchingRejections((packet: Packet) => host?.receive(packet), this.onError);
    const face = forwarder.addFace({ label: id, role: "host", local: true, send });
    const random = this.random.stream(`host ${id}`);
    host = create({ id, clock, random, local: true, send: (packet) => forwarder.receive(face, packet) });
    for (const prefix of prefixes) forwarder.addRoute(prefix, face);
    this.ndn?.rib.refresh();
    return host;
  }

  /** Has `closer` called when the daemon closes. */
  onClose(closer: () => unknown): void {
    this.closers.push(closer);
  }

  /** @internal */
  closeOn(signal: AbortSignal | undefined): void {
    const close = (): void => void this.close();
    signal?.addEventListener("abort", close);
    this.onClose(() => signal?.removeEventListener("abort", close));
  }

  close(): Promise<void> {
    this.closing ??= (async () => {
      this.forwarder.close();
      this.clock.close();
      this.linkClock.close();
      await Promise.all([...this.endpoints.map((e) => e.close()), ...this.closers.map((closer) => closer())]);
    })();
    return this.closing;
  }

  /** @internal The face of this name or address. */
  async peer(face: string): Promise<Peer> {
    const found = await this.findPeer(face);
    if (found) return found;
    const labels = this.peers.all().flatMap((peer) => (peer.onDemand ? [] : [peer.face.label]));
    throw new InputError(unknownName("face", face, labels));
  }

  /** @internal The face that a route via this name or address takes. */
  async faceFor(via: string, role?: Face["role"]): Promise<Face> {
    const known = await this.findPeer(via);
    const isNew = known ? known.onDemand : isAddress(via);
    const format = NDN_SCHEME.test(via) ? "ndn" : undefined;
    if (isNew) return this.addFace({ address: via.replace(NDN_SCHEME, ""), format, role });
    const peer = known ?? (await this.peer(via));
    if (format && peer.format.name !== format)
      throw new InputError(`the face ${quote(peer.face.label)} to that address speaks protobuf`);
    return peer.face;
  }

  private async findPeer(face: string): Promise<Peer | undefined> {
    const named = this.peers.all().find((peer) => peer.face.label === face);
    return (
      named ??
      (isAddress(face) ? this.peers.get(await this.resolve(face.replace(NDN_SCHEME, ""))) : undefined)
    );
  }

  private resolve(address: Address | string): Promise<Address> {
    return resolvePeer(address, this.endpoints[0] && familyOf(this.endpoints[0].address));
  }

  private endpointFor(to: Address): Endpoint {
    const family = this.endpoints.filter(({ address }) => familyOf(address) === familyOf(to));
    const found =
      family.find(({ address }) => isLoopback(address) === isLoopback(to)) ??
      family.find(({ address }) => !isLoopback(address));
    if (found) return found;
    const needed = `an IPv${familyOf(to)} address${isLoopback(to) ? "" : " that is not loopback"}`;
    throw new InputError(
      `cannot reach ${formatAddress(to)} from ${this.addresses.join(" or ")}; listen on ${needed} too`,
    );
  }
}

function isAddress(text: string): boolean {
  return text.includes(":");
}
