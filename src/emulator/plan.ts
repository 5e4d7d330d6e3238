import { type Strategy, withSurvey } from "../forwarder/strategy.js";
import { Name } from "../packet/name.js";
import { InputError, under } from "../runtime/errors.js";
import { lce } from "../strategy/on-path/lce.js";
import { betweenness } from "../topology/betweenness.js";
import { Graph } from "../topology/graph.js";
import { Routes } from "../topology/routes.js";
import { checkSize, type Site } from "../topology/topology.js";
import type { NetworkOptions, OriginOptions } from "./options.js";

export interface PlannedOrigin {
  readonly prefix: Name;
  /** Indices of the routers that its producers attach to. */
  readonly nodes: readonly number[];
  readonly options: OriginOptions;
}

/** What an operator works out from the map before the network starts: who goes where, and how each is set up. */
export class NetworkPlan {
  readonly graph: Graph;
  readonly origins: readonly PlannedOrigin[];
  /** The producers, by router index. One host serves all the prefixes published there. */
  readonly producers = new Map<number, Site>();
  private readonly choices: readonly { prefix: Name; strategy: Strategy; leafHops?: number }[];
  private readonly sizes: ReadonlyMap<number, number>;
  private centrality: number[] | undefined = undefined;

  constructor(private readonly options: NetworkOptions) {
    const { topology, strategy = lce, strategies = {}, origins = [{ prefix: "/" }], cache } = options;
    checkSize(topology.nodes.length, topology.links.length);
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
    this.choices = Object.entries({ "/": strategy, ...strategies }).map(([prefix, chosen]) => {
      if (chosen?.kind !== "strategy")
        throw new InputError("a strategy must be one made by defineStrategy, such as ccd");
      return { prefix: Name.from(prefix), strategy: chosen };
    });
    this.sizes = new Map(
      Object.entries(cache?.nodes ?? {}).map(([id, size]) => [
        under(["cache", "nodes", id], () => this.graph.indexOf(id)),
        size,
      ]),
    );
  }

  cacheSize(node: number): number | undefined {
    return this.sizes.get(node) ?? this.options.cache?.size;
  }

  /** A router's strategy for each prefix, the root's first, with surveyed options filled in. */
  strategies(node: number): { prefix: Name; strategy: Strategy }[] {
    const { topology, customize = (strategy) => strategy } = this.options;
    const id = topology.nodes[node]?.id ?? "";
    return this.choices.map((choice) => ({
      prefix: choice.prefix,
      strategy: withSurvey(customize(choice.strategy, id, choice.prefix), {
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
