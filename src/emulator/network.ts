import { Consumer, type Done, type Outcome, type RequestOptions } from "../app/consumer.js";
import type { Host, Port } from "../app/host.js";
import { Producer } from "../app/producer.js";
import { Forwarder } from "../forwarder/forwarder.js";
import type { Strategy } from "../forwarder/strategy.js";
import type { LinkProperties } from "../link/properties.js";
import { override } from "../link/properties.js";
import type { LinkTotals, Traffic } from "../link/traffic.js";
import { Name, type NameLike } from "../packet/name.js";
import type { Emitter } from "../runtime/emitter.js";
import { InputError, quote, unknownName } from "../runtime/errors.js";
import { watchMemory } from "../runtime/memory.js";
import { parseOptions } from "../runtime/options.js";
import { Random } from "../runtime/random.js";
import { type Duration, toMs } from "../runtime/units.js";
import { hostId } from "../topology/link-names.js";
import type { Site, Topology } from "../topology/topology.js";
import { type ChannelOptions, openChannel } from "./broadcast-channel.js";
import { MapDirectory } from "./directory.js";
import type { EventOf, NetworkEvent } from "./events.js";
import { HostLink } from "./host-link.js";
import { Medium } from "./link.js";
import { LOOK_AHEAD_FROM_ROUTERS, LookAhead } from "./look-ahead.js";
import { eventsOf } from "./observe.js";
import { impairmentKeys, type NetworkOptions, networkKeys, produceFor } from "./options.js";
import { NetworkOracle } from "./oracle.js";
import { NetworkPlan } from "./plan.js";
import { Routing } from "./routing.js";
import { VirtualClock } from "./virtual-clock.js";
import { type FailureOptions, propertySharer, RouterLink } from "./wiring.js";

export type Impairment = Partial<Pick<LinkProperties, "loss" | "jitterMs" | "duplicate">>;

/** Routers, links and hosts in virtual time. Nothing happens except in `fetch`, `advance` and `settle`. */
export class Network {
  readonly clock = new VirtualClock();
  readonly topology: Topology;
  readonly routers: readonly Forwarder[];
  /** @internal */
  readonly directory: MapDirectory;
  private readonly overview: NetworkOracle;
  private readonly random: Random;
  private readonly plan: NetworkPlan;
  private readonly medium: Medium;
  private readonly links: readonly RouterLink[];
  /** @internal */
  readonly routing: Routing;
  private readonly hostLinks = new Map<string, HostLink>();
  private readonly producersAt = new Map<number, HostLink<Producer>>();
  private readonly consumerList: Consumer[] = [];
  private channels = 0;
  private events: Emitter<NetworkEvent> | undefined = undefined;

  constructor(options: NetworkOptions) {
    parseOptions(networkKeys, options);
    const { topology, cache, limits, logger, seed = 1, wire = "bytes" } = options;
    this.topology = topology;
    this.random = new Random(seed);
    this.plan = new NetworkPlan(options);
    this.medium = new Medium(this.clock, this.random.stream("links"), wire, (id) =>
      this.plan.processingDelayMs(id),
    );
    if (topology.nodes.length >= LOOK_AHEAD_FROM_ROUTERS) this.clock.lookout = new LookAhead(wire);
    this.directory = new MapDirectory(this.plan, ({ graph }) => graph);
    this.overview = new NetworkOracle(this.plan, this, options.bestPlacement);
    this.routers = topology.nodes.map(({ id }, index) => {
      watchMemory("network");
      const [root, ...others] = this.plan.strategies(index);
      const router = new Forwarder({
        id,
        clock: this.clock,
        random: this.random.stream(`router ${id}`),
        strategy: root?.strategy as Strategy,
        cache: { bytes: cache?.bytes, size: this.plan.cacheSize(index), policy: this.plan.policy(index) },
        limits,
        aggregation: options.aggregation,
        directory: this.directory,
        overview: this.overview,
        logger,
      });
      for (const { prefix, strategy } of others) router.setStrategy(prefix, strategy);
      return router;
    });
    const shared = propertySharer();
    this.links = topology.links.map((link) => {
      watchMemory("network");
      return new RouterLink(this.medium, this.router(link.a), this.router(link.b), shared(link));
    });
    for (const [index, site] of this.plan.producers) {
      this.producersAt.set(
        index,
        this.addHost("producer", site, (port) => new Producer(port)),
      );
    }
    for (const { prefix, nodes, options: origin } of this.plan.origins) {
      const produce = produceFor(origin);
      for (const node of nodes) this.producersAt.get(node)?.host.serve(prefix, produce);
    }
    for (const site of topology.consumers) this.addConsumer(site);
    this.routing = new Routing(this.plan, this.routers, this.links, this.producersAt);
    this.reroute();
  }

  /** Virtual milliseconds since the start. */
  get nowMs(): number {
    return this.clock.now();
  }

  get consumers(): readonly Consumer[] {
    return this.consumerList;
  }

  get producers(): Producer[] {
    return Array.from(this.producersAt.values(), ({ host }) => host);
  }

  get traffic(): Readonly<Traffic> {
    return this.medium.traffic;
  }

  /** The number of packets on links. */
  get inFlight(): number {
    return this.medium.inFlight;
  }

  router(id: string): Forwarder {
    return this.routers[this.plan.graph.indexOf(id)] as Forwarder;
  }

  /** A host by its id, such as `consumer@r4`, to move, stop or start it. */
  host(id: string): HostLink {
    const found = this.hostLinks.get(id);
    if (!found) throw new InputError(unknownName("host", id, this.hostLinks.keys()));
    return found;
  }

  /** The running totals of each direction of each link, but for those within a machine. */
  linkTotals(): LinkTotals[] {
    return this.medium.channels.map((channel) => {
      watchMemory("results");
      return channel.totals();
    });
  }

  /** The links on the computed route from a host to the nearest producer of a name, if there is one. */
  hopsToOrigin(host: string, name: Name): number | undefined {
    return this.routing.hopsToOrigin(this.host(host), name);
  }

  /** The consumer at a router. If the topology has none there, one is started on the router's own machine. */
  consumer(node: string): Consumer {
    return (
      (this.hostLinks.get(`consumer@${node}`)?.host as Consumer | undefined) ?? this.addConsumer({ node })
    );
  }

  /** Attaches an application of your own. Its id is `kind@node`, numbered if that is taken. */
  addHost<T extends Host>(kind: string, site: Site, create: (port: Port) => T): HostLink<T> {
    watchMemory("network");
    const id = hostId(kind, site.node, this.hostLinks);
    const host = { id, random: this.random.stream(`host ${id}`), properties: site.link };
    const joined = new HostLink(this.medium, this.router(site.node), host, create);
    this.hostLinks.set(id, joined);
    return joined;
  }

  /** Opens a one-to-many channel, and returns its sending end, for a Broadcaster. */
  addChannel({ nodes, loss = 0 }: ChannelOptions = {}): Port {
    const id = ++this.channels === 1 ? "broadcaster" : `broadcaster${this.channels}`;
    const routers = nodes ? [...new Set(nodes)].map((node) => this.router(node)) : this.routers;
    return openChannel(this.medium, { id, random: this.random.stream(`host ${id}`) }, routers, loss);
  }

  /** Starts a request at a router's consumer, or at the given one, without moving time. */
  request(at: string | Consumer, name: NameLike, done?: Done, options?: RequestOptions): void {
    watchMemory("traffic");
    const consumer = typeof at === "string" ? this.consumer(at) : at;
    if (this.events) this.requestObserved(this.events, consumer, Name.from(name), done, options);
    else consumer.request(name, done, options);
  }

  /** Makes a request, and runs until it has ended and the packets that it caused have arrived. */
  fetch(at: string | Consumer, name: NameLike, options?: RequestOptions): Outcome {
    let outcome: Outcome | undefined;
    const done: Done = (result) => {
      outcome = result;
    };
    this.request(at, name, done, options);
    while (!outcome && this.clock.step());
    this.settle();
    return outcome as unknown as Outcome;
  }

  /** Runs for a span of virtual time: milliseconds, or text such as "2s". */
  advance(duration: Duration): void {
    this.clock.runUntil(this.nowMs + toMs(duration));
  }

  /**
   * Runs until no packet is in flight and no request is open. Returns false if that has not happened after
   * `maxEvents` events.
   */
  settle(maxEvents = 10_000_000): boolean {
    let busy = 0;
    for (let events = 0; events < maxEvents; events++) {
      if (this.medium.inFlight === 0 && !this.consumerList[busy]?.outstanding) {
        busy = this.consumerList.findIndex((consumer) => consumer.outstanding > 0);
        if (busy < 0) return true;
      }
      this.clock.step();
    }
    return false;
  }

  /** Listens to events of one type, or to all with "*". Returns a function that stops listening. */
  on<Type extends NetworkEvent["type"] | "*">(
    type: Type,
    listener: (event: EventOf<Type>) => void,
  ): () => void {
    this.events ??= eventsOf(this.medium, this.routers);
    return this.events.on(type, listener);
  }

  /** Takes a link down, with all that it carries. One end may be a host. Routes stay until `reroute`. */
  failLink(a: string, b: string, { silent = false }: FailureOptions = {}): void {
    this.linkBetween(a, b).setFailure(silent ? "silent" : "known");
  }

  restoreLink(a: string, b: string): void {
    this.linkBetween(a, b).setFailure(undefined);
  }

  /** Changes how one link mistreats packets, or how all do but those within a machine. */
  impair(impairment: Impairment, between?: readonly [string, string]): void {
    parseOptions(impairmentKeys, impairment);
    const chosen = between ? [this.linkBetween(...between)] : [...this.links, ...this.hostLinks.values()];
    for (const { link } of chosen) if (!link.local) link.properties = override(link.properties, impairment);
  }

  /** Empties a router's tables. Unless that is silent, its neighbours see their link go down and come back. */
  restart(id: string, { silent = false }: FailureOptions = {}): void {
    const router = this.router(id);
    const edges = silent ? [] : this.plan.graph.edgesOf(this.plan.graph.indexOf(id));
    const told = edges
      .flatMap(({ link }) => this.links[link]?.ends ?? [])
      .filter((end) => end.router !== router && end.face.up);
    router.restart();
    for (const end of told) end.router.setFaceUp(end.face, false);
    for (const end of told) end.router.setFaceUp(end.face, true);
  }

  /** Sets every FIB to the shortest paths over the links that are up, as a routing protocol would in time. */
  reroute(): void {
    this.directory.update(this.links);
    this.overview.update(this.links);
    this.routing.update();
  }

  /** Routes follow one producer that has moved, stopped or started. Failed links are left to `reroute`. */
  announce(producer: string): void {
    this.routing.announce(this.host(producer));
  }

  /** A host has one link, wherever it has moved. */
  private linkBetween(a: string, b: string): RouterLink | HostLink {
    const { graph } = this.plan;
    const [end, other] = graph.has(a) ? [b, a] : [a, b];
    const host = graph.has(end) ? undefined : this.hostLinks.get(end);
    if (host?.accesses.some((access) => access.end.router.id === other)) return host;
    if (host) throw new InputError(`there is no link between ${quote(a)} and ${quote(b)}`);
    return this.links[graph.linkBetween(a, b)] as RouterLink;
  }

  private addConsumer(site: Site): Consumer {
    const { host } = this.addHost("consumer", site, (port) => new Consumer(port));
    this.consumerList.push(host);
    return host;
  }

  private requestObserved(
    events: Emitter<NetworkEvent>,
    consumer: Consumer,
    name: Name,
    done: Done | undefined,
    options: RequestOptions | undefined,
  ): void {
    events.emit({ type: "request", consumer: consumer.port.id, name, timeMs: this.nowMs });
    const report: Done = (outcome) => {
      events.emit({ type: "outcome", consumer: consumer.port.id, outcome, timeMs: this.nowMs });
      done?.(outcome);
    };
    consumer.request(name, report, options);
  }
}
