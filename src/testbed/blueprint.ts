import { resolve } from "node:path";
import { CONFIG_VERSION } from "../daemon/config.js";
import { Network } from "../emulator/network.js";
import { type NetworkOptions, strategiesOf } from "../emulator/options.js";
import { NetworkPlan } from "../emulator/plan.js";
import { oracleRefusal, type Strategy } from "../forwarder/strategy.js";
import type { Mapping } from "../input/document.js";
import type { Registry } from "../input/registry.js";
import type { LinkProperties } from "../link/properties.js";
import { InputError, quote } from "../runtime/errors.js";
import { fullRegistry } from "../scenario/catalogue.js";
import { Driver } from "../scenario/driver.js";
import type { Scenario } from "../scenario/scenario.js";
import type { Policy } from "../table/eviction/policy.js";
import { lru } from "../table/eviction/queues.js";
import type { Site } from "../topology/topology.js";

export interface PlannedHost extends Site {
  readonly id: string;
}

export interface PlannedFace {
  /** The id of the router or host at the other end. */
  readonly name: string;
  readonly role: "router" | "host";
  readonly local: boolean;
  /** As in a daemon's config. Its delay includes the router's processing, without which a local host has none. */
  readonly link: Mapping | undefined;
}

export interface PlannedRoute {
  readonly prefix: string;
  readonly nextHops: { readonly via: string; readonly cost: number }[];
}

export interface PlannedRouter {
  readonly id: string;
  readonly via: string | undefined;
  readonly cost: number | undefined;
  readonly cache: boolean;
}

export function refuseOracles(options: NetworkOptions): void {
  const oracle = strategiesOf(options).find((strategy) => strategy.oracle);
  if (oracle) throw oracleRefusal(oracle);
}

/** A link's properties in the words of a daemon's config, without those that change nothing. */
function linkConfig({
  delayMs,
  bandwidthBps,
  queuePackets,
  loss,
  jitterMs,
  duplicate,
}: LinkProperties): Mapping {
  return {
    delay: `${delayMs}ms`,
    ...(Number.isFinite(bandwidthBps) && { bandwidth: `${bandwidthBps}bps`, queue: queuePackets }),
    ...(loss > 0 && { loss }),
    ...(jitterMs > 0 && { jitter: `${jitterMs}ms` }),
    ...(duplicate > 0 && { duplicate }),
  };
}

/**
 * How each daemon of a scenario is set up. It is read off the emulator's own network, which is built but
 * never run, so that faces, routes and surveyed options cannot differ between the two.
 */
export class Blueprint {
  readonly model: Network;
  readonly plan: NetworkPlan;
  readonly consumers: readonly PlannedHost[];
  readonly producers: readonly PlannedHost[];

  private constructor(
    private readonly options: NetworkOptions,
    /** Absolute paths. */
    readonly plugins: readonly string[],
    private readonly registry: Registry,
  ) {
    this.model = new Network(options);
    this.plan = new NetworkPlan(options);
    const named = (sites: readonly Site[], hosts: readonly { port: { id: string } }[]): PlannedHost[] =>
      hosts.map(({ port }, index) => ({ ...(sites[index] as Site), id: port.id }));
    this.consumers = named(options.topology.consumers, this.model.consumers);
    this.producers = named([...this.plan.producers.values()], this.model.producers);
  }

  /** Refuses a scenario of more than `maxRouters`. */
  static async of({ scenario, networkOptions: options }: Driver, maxRouters: number): Promise<Blueprint> {
    const { document } = scenario;
    const routers = options.topology.nodes.length;
    if (routers > maxRouters) {
      const reason = `has ${routers} routers, and a testbed takes at most ${maxRouters}; "crumbnet run" takes more`;
      throw new InputError(reason, { path: ["topology"] });
    }
    refuseOracles(options);
    const plugins = ((document.value.plugins ?? []) as string[]).map((file) =>
      resolve(document.resolve(file)),
    );
    return new Blueprint(options, plugins, await fullRegistry(plugins));
  }

  get routerIds(): string[] {
    return this.model.routers.map(({ id }) => id);
  }

  /** What the producer at this router serves. */
  originsAt(id: string): NetworkPlan["origins"] {
    const { origins, graph } = this.plan;
    return origins.filter(({ nodes }) => nodes.includes(graph.indexOf(id)));
  }

  /** A router's config, but for addresses, faces and routes. */
  settings(id: string): Mapping {
    const router = this.model.router(id);
    const { strategies, capacity } = router.dump();
    const { limits } = this.options;
    const choose = (prefix: string): Mapping => this.choice(router.strategyFor(prefix));
    const others = strategies
      .filter(({ prefix }) => prefix !== "/")
      .map(({ prefix }) => [prefix, choose(prefix)]);
    return {
      version: CONFIG_VERSION,
      id,
      strategy: choose("/"),
      strategies: Object.fromEntries(others),
      cache: {
        size: capacity.store ?? undefined,
        bytes: capacity.storeBytes ?? undefined,
        policy: this.choice(this.plan.policy(this.plan.graph.indexOf(id)) ?? lru),
      },
      limits,
      // Left out at its default, so that a released daemon still reads the config.
      ...(this.options.aggregation === "nfd" && { aggregation: "nfd" }),
      routers: this.otherRouters(id)?.map(({ id, cache }) => ({ id, cache })),
      plugins: this.plugins,
    };
  }

  faces(id: string): PlannedFace[] {
    const { graph } = this.plan;
    const { nodes, links } = this.options.topology;
    const edges = graph.edgesOf(graph.indexOf(id));
    const properties = new Map(edges.map(({ to, link }) => [nodes[to]?.id, links[link]]));
    const extraMs = this.plan.processingDelayMs(id);
    return this.model.router(id).faces.map(({ label, role, local }) => {
      const link = role === "host" ? this.model.host(label).link.properties : properties.get(label);
      return {
        name: label,
        role,
        local,
        link:
          link && (!local || extraMs > 0)
            ? linkConfig({ ...link, delayMs: link.delayMs + extraMs })
            : undefined,
      };
    });
  }

  /** The model's routes as they are now, which is after any faults that were applied to it. */
  routes(id: string): PlannedRoute[] {
    const { fib } = this.model.router(id).dump();
    const byHand = this.plan.handRoutes.get(this.plan.graph.indexOf(id))?.values() ?? [];
    const prefixes = new Set([...this.plan.origins, ...byHand].map(({ prefix }) => prefix.uri));
    return [...prefixes].map((uri) => {
      const hops = fib.find(({ prefix }) => prefix === uri)?.nextHops ?? [];
      return { prefix: uri, nextHops: hops.map(({ face, cost }) => ({ via: face, cost })) };
    });
  }

  /** The other routers, with the ways to them now. Undefined if no strategy asks for them. */
  otherRouters(at: string): PlannedRouter[] | undefined {
    if (!strategiesOf(this.options).some(({ directory }) => directory)) return undefined;
    const { directory } = this.model;
    const caches = new Set(directory.caches(at));
    return this.routerIds.flatMap((id) => {
      const hop = directory.nextHop(at, id);
      return id === at ? [] : { id, via: hop?.face.label, cost: hop?.cost, cache: caches.has(id) };
    });
  }

  /** Another process can be told only a plug-in's name, so that must lead it to the same code. */
  private choice(definition: Strategy | Policy): Mapping {
    const { kind, name, given } = definition;
    const known = this.registry.all(kind).find((other) => other.name === name);
    const code = (of: object | undefined): unknown =>
      of && ("hooks" in of ? of.hooks : (of as Policy).prepare);
    if (code(known) !== code(definition))
      throw new InputError(
        `a daemon cannot load the ${kind} ${quote(name)} unless a file in "plugins" exports it`,
      );
    return { name, ...given };
  }
}

/** Refuses a scenario with several strategies, in the name of `what`. */
export function blueprintOf(scenario: Scenario, maxRouters: number, what: string): Promise<Blueprint> {
  const [strategy, ...others] = scenario.strategies;
  if (!strategy || others.length > 0) {
    const error = new InputError(`${what} has one strategy; choose it with --strategy`, {
      path: ["strategy"],
    });
    throw scenario.document.locate(error);
  }
  const driver = scenario.document.locating(() => new Driver(scenario, strategy));
  return Blueprint.of(driver, maxRouters).catch((error: unknown) => {
    throw scenario.document.locate(error);
  });
}
