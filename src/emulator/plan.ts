import { type Strategy, withSurvey } from "../forwarder/strategy.js";
import { Name } from "../packet/name.js";
import { InputError, under } from "../runtime/errors.js";
import { tuneForRouters } from "../runtime/tuning.js";
import { lce } from "../strategy/on-path/lce.js";
import type { Policy } from "../table/eviction/policy.js";
import { betweenness } from "../topology/betweenness.js";
import { Graph } from "../topology/graph.js";
import { Routes } from "../topology/routes.js";
import { checkSize, type Site } from "../topology/topology.js";
import { type HandRoutes, handRoutesOf } from "./hand-routes.js";
import type { NetworkOptions, NodeOptions, OriginOptions } from "./options.js";

export interface PlannedOrigin {
  readonly prefix: Name;
  /** Indices of the routers that its producers attach to. */
  readonly nodes: readonly number[];
  readonly options: OriginOptions;
}

function checked(strategy: Strategy): Strategy {
  if (strategy?.kind === "strategy") return strategy;
  throw new InputError("a strategy must be one made by defineStrategy, such as ccd");
}

/** What an operator works out from the map before the network starts: who goes where, and how each is set up. */
export class NetworkPlan {
  readonly graph: Graph;
  readonly origins: readonly PlannedOrigin[];
  /** The producers, by router index. One host serves all the prefixes published there. */
  readonly producers = new Map<number, Site>();
  /** By router index. */
  readonly handRoutes = new Map<number, HandRoutes>();
  readonly bestOnly: boolean;
  private readonly nodes = new Map<number, NodeOptions>();
  private readonly choices: readonly { prefix: Name; strategy: Strategy; leafHops?: number }[];
  private readonly sizes: ReadonlyMap<number, number>;
  private centrality: number[] | undefined = undefined;

  constructor(private readonly options: NetworkOptions) {
    const { topology, strategy = lce, strategies = {}, origins = [{ prefix: "/" }], cache } = options;
    checkSize(topology.nodes.length, topology.links.length);
    tuneForRouters(topology.nodes.length);
    this.graph = new Graph(topology);
    const sites = new Map(topology.producers.map((site) => [site.node, site]));
    this.origins = origins.map((origin) => {
      const ids = [...new Set(origin.nodes ?? sites.keys())];
      for (const node of ids) this.producers.set(this.graph.indexOf(node), sites.get(node) ?? { node });
      return {
        prefix: Name.from(origin.prefix),
        nodes: ids.map((id) => this.graph.indexOf(id)),
        options: origin,
      };
    });
    const published = new Set<string>();
    for (const { prefix } of this.origins) {
      if (published.has(prefix.uri))
        throw new InputError(`${prefix} has two origins; give one origin several nodes`);
      published.add(prefix.uri);
    }
    if (options.strategy && "/" in strategies) throw new InputError('the strategy of "/" is given twice');
    this.choices = Object.entries({ "/": strategy, ...strategies }).map(([prefix, chosen]) => ({
      prefix: Name.from(prefix),
      strategy: checked(chosen),
    }));
    this.bestOnly = topology.routes === "best";
    for (const [id, own] of Object.entries(options.nodes ?? {})) {
      under(["nodes", id], () => {
        const node = this.graph.indexOf(id);
        this.nodes.set(node, { ...own, strategy: own.strategy && checked(own.strategy) });
        if (own.routes) this.handRoutes.set(node, handRoutesOf(this.graph, id, own.routes));
      });
    }
    this.sizes = new Map(
      Object.entries(cache?.nodes ?? {}).map(([id, size]) => [
        under(["cache", "nodes", id], () => this.graph.indexOf(id)),
        size,
      ]),
    );
  }

  cacheSize(node: number): number | undefined {
    return this.sizes.get(node) ?? this.options.topology.nodes[node]?.cacheSize ?? this.options.cache?.size;
  }

  hasStore(node: number): boolean {
    return this.cacheSize(node) !== 0 && this.options.cache?.bytes !== 0;
  }

  policy(node: number): Policy | undefined {
    return this.nodes.get(node)?.policy ?? this.options.cache?.policy;
  }

  processingDelayMs(id: string): number {
    const own = this.nodes.size > 0 ? this.nodes.get(this.graph.indexOf(id)) : undefined;
    return own?.processingDelayMs ?? this.options.processingDelayMs ?? 0;
  }

  /** A router's strategy for each prefix, the root's first, with surveyed options filled in. */
  strategies(node: number): { prefix: Name; strategy: Strategy }[] {
    const { topology, customize = (strategy) => strategy } = this.options;
    const id = topology.nodes[node]?.id ?? "";
    const own = this.nodes.get(node)?.strategy;
    return this.choices.map((choice, index) => ({
      prefix: choice.prefix,
      strategy: withSurvey(customize((index === 0 && own) || choice.strategy, id, choice.prefix), {
        betweenness: () => this.betweenness()[node] ?? 0,
        originToLeafHops: () => {
          choice.leafHops ??= this.originToLeafHops(choice.prefix);
          return choice.leafHops;
        },
      }),
    }));
  }

  private betweenness(): number[] {
    if (!this.centrality) {
      const hosts = new Array<number>(this.graph.size).fill(0);
      for (const { node } of [...this.producers.values(), ...this.options.topology.consumers]) {
        const index = this.graph.indexOf(node);
        hosts[index] = (hosts[index] ?? 0) + 1;
      }
      this.centrality = betweenness(this.graph, hosts);
    }
    return this.centrality;
  }

  private originToLeafHops(prefix: Name): number {
    let most = 0;
    for (const origin of this.origins) {
      if (!prefix.isPrefixOf(origin.prefix) && !origin.prefix.isPrefixOf(prefix)) continue;
      const routes = new Routes(this.graph, origin.nodes);
      for (const { node } of this.options.topology.consumers) {
        most = Math.max(most, 1 + (routes.hops(this.graph.indexOf(node)) ?? 0));
      }
    }
    return most;
  }
}
