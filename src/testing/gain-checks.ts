// The invariants of ccd-gain, judged from the map, the stores and the hits, and not from what the routers believe.

import type { Network } from "../emulator/network.js";
import type { Forwarder } from "../forwarder/forwarder.js";
import { optionsOf } from "../forwarder/strategy.js";
import type { Name } from "../packet/name.js";
import { toUs } from "../runtime/units.js";
import { ccdGain } from "../strategy/gain/ccd-gain.js";
import type { GainCrumb, GainOptions } from "../strategy/gain/context.js";
import { differs } from "../strategy/gain/updates.js";
import { Graph } from "../topology/graph.js";
import { Routes } from "../topology/routes.js";
import type { Violation } from "./violation.js";

/** A link's delay may be this much above the truth, as a share and in microseconds, if jitter has touched it. */
const SLACK = 1 / 7;
const SLACK_US = 230;

function crumbsAt(router: Forwarder, name: Name): readonly GainCrumb[] {
  return (router.breadcrumbs.peek(name)?.crumbs ?? []) as readonly GainCrumb[];
}

function totalUs(crumb: GainCrumb): number {
  return crumb.delayUs + crumb.peer.linkUs;
}

/** Watches a network's hits from before its first request, so that it knows which copies are proven. */
export class GainChecks {
  private readonly hits = new Map<string, number>();
  private readonly linksUs = new Map<string, number>();
  private readonly graph: Graph;

  /** With `exact`, no slack is allowed in delays. */
  constructor(
    private readonly network: Network,
    private readonly exact: boolean,
  ) {
    const links = network.topology.links.map((link) => ({
      ...link,
      metric: Math.max(1, toUs(2 * link.delayMs)),
    }));
    this.graph = new Graph({ ...network.topology, links });
    for (const { a, b, metric } of links) this.linksUs.set(`${a} ${b}`, metric).set(`${b} ${a}`, metric);
    network.on("store", ({ node, name }) => this.hits.set(`${node} ${name}`, 0));
    network.on("hit", ({ node, packet }) => {
      const key = `${node} ${packet.name}`;
      this.hits.set(key, (this.hits.get(key) ?? 0) + 1);
    });
  }

  /** Call this once the network is silent, with all its links up. */
  violations(): Violation[] {
    const names = new Map<string, Name>();
    for (const router of this.network.routers) {
      for (const { name } of [...router.store.entries(), ...router.breadcrumbs.trails()])
        if (router.strategyFor(name).name === ccdGain.name) names.set(name.uri, name);
    }
    return [...names.values()].flatMap((name) => [
      ...this.network.routers.flatMap((router) =>
        crumbsAt(router, name).flatMap((crumb) => this.follow(router, name, crumb) ?? []),
      ),
      ...this.missing(name),
    ]);
  }

  /** Each entry leads, entry by entry, to a copy (sound), with no router twice, and at the delay it says (exact). */
  private follow(start: Forwarder, name: Name, first: GainCrumb): Violation | undefined {
    const broken = (invariant: Violation["invariant"], expected: string, actual: string): Violation => {
      return { invariant, router: start.id, name: name.uri, expected, actual };
    };
    const way = [start.id];
    for (let crumb = first; ; ) {
      const { source, path, delayUs, peer, out } = crumb;
      const linkUs = this.linksUs.get(`${way.at(-1)} ${out.label}`) ?? 0;
      if (way.includes(out.label))
        return broken("no-loop", "no router twice", [...way, out.label].join(" → "));
      way.push(out.label);
      if (this.exact ? peer.linkUs !== linkUs : differs(peer.linkUs, linkUs))
        return broken("exact", `${linkUs} µs over the last link of ${way.join(" → ")}`, `${peer.linkUs} µs`);
      const next = this.network.router(out.label);
      const onward = crumbsAt(next, name).find(
        (other) => other.source === source && other.path.join() === path.slice(0, -1).join(),
      );
      if (path.length === 1 ? !next.store.has(name) : !onward)
        return broken("sound", `a copy or an entry at the end of ${way.join(" → ")}`, "neither");
      const beyondUs = onward ? totalUs(onward) : 0;
      if (delayUs !== beyondUs) return broken("exact", `${beyondUs} µs beyond ${out.label}`, `${delayUs} µs`);
      if (!onward) return undefined;
      crumb = onward;
    }
  }

  /** Each router knows its two nearest proven copies that beat the origin, and an origin's router knows of any. */
  private *missing(name: Name): Generator<Violation> {
    const { routers } = this.network;
    const holders = routers.filter((router) => router.store.has(name));
    const origins = routers.filter((router) => router.nextHops(name)[0]?.face.role === "host");
    const toOrigin = this.delaysFrom(origins);
    const toProven = holders
      .filter((holder) => this.isProven(holder, name))
      .map((it) => this.delaysFrom([it]));
    const knows = (router: Forwarder): boolean => router.store.has(name) || crumbsAt(router, name).length > 0;
    if (holders.some((holder) => Number.isFinite(toOrigin(holder))) && !origins.some(knows))
      yield {
        invariant: "complete",
        name: name.uri,
        expected: "an entry at an origin's router",
        actual: "none",
      };
    const slack = this.exact ? 0 : 1;
    for (const router of routers) {
      const known = new Map(router.store.has(name) ? [[0, 0]] : []);
      for (const crumb of crumbsAt(router, name))
        known.set(
          crumb.source,
          Math.min(totalUs(crumb), known.get(crumb.source) ?? Number.POSITIVE_INFINITY),
        );
      const knownUs = [...known.values()].sort((a, b) => a - b);
      const dueUs = toProven.map((delayOf) => delayOf(router)).sort((a, b) => a - b);
      for (const [rank, us] of dueUs.slice(0, 2).entries()) {
        const mostUs = us + slack * (us * SLACK + routers.length * SLACK_US);
        if (mostUs >= toOrigin(router) || (knownUs[rank] ?? Number.POSITIVE_INFINITY) <= mostUs) continue;
        const [expected, actual] = [`copy ${rank + 1} at ${us} µs`, `copies at [${knownUs.join(", ")}] µs`];
        yield { invariant: "complete", router: router.id, name: name.uri, expected, actual };
      }
    }
  }

  private isProven(holder: Forwarder, name: Name): boolean {
    const { provenAfter } = optionsOf(holder.strategyFor(name)) as GainOptions;
    return (this.hits.get(`${holder.id} ${name}`) ?? 0) >= provenAfter;
  }

  private delaysFrom(sources: readonly Forwarder[]): (router: Forwarder) => number {
    const { graph } = this;
    const routes = new Routes(
      graph,
      sources.map(({ id }) => graph.indexOf(id)),
    );
    return (router) => {
      if (sources.includes(router)) return 0;
      return routes.from(graph.indexOf(router.id))[0]?.cost ?? Number.POSITIVE_INFINITY;
    };
  }
}
