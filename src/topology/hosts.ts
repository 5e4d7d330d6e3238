import { override, PLAIN_LINK } from "../link/properties.js";
import { under } from "../runtime/errors.js";
import type { OptionsOut } from "../runtime/options.js";
import { counted, listed } from "../runtime/text.js";
import { Graph } from "./graph.js";
import { linkDetailsOf, type linkOptions } from "./kind.js";
import type { RouterMap, Topology, TopologyNode } from "./topology.js";

interface HostChoice extends Partial<OptionsOut<typeof linkOptions>> {
  readonly originDelay?: number | undefined;
  readonly producers?: readonly string[] | undefined;
  readonly consumers?: readonly string[] | "all" | undefined;
}

type Role = "producer" | "consumer";

/** "Src" and "Dst" are not here, because ndnSIM's sources ask and Icarus's answer. */
const ROLE_WORDS = {
  producer: /^(producer|prod|(web|origin|content|video|file|media|data)?server|srv|origin|publisher)s?$/,
  consumer: /^(consumer|cons|(web)?client|(end)?user|subscriber|requester)s?$/,
  router: /^(router|rtr|route|switch|sw|gateway|gw|hub|edge|access|cache|proxy|side)$/,
};

/** `producer`, `webServer2` and `client-1` say what they are. `client-router` and `observer` do not. */
function roleOf({ id, label }: TopologyNode): Role | undefined {
  const words = `${id} ${label ?? ""}`
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/\P{L}+/u);
  const [role, other] = Object.entries(ROLE_WORDS).filter(([, word]) => words.some((one) => word.test(one)));
  return other || role?.[0] === "router" ? undefined : (role?.[0] as Role | undefined);
}

/** Routers for one kind of host, and why those, unless the user chose them. */
type Choice = readonly [nodes: readonly number[], reason?: string];

/** The first of the choices that has any node. */
function firstOf(...choices: Choice[]): Choice {
  return choices.find(([nodes]) => nodes.length > 0) as Choice;
}

/**
 * Attaches hosts to the named routers, with no link unless `originDelay` gives the producers one. By default they
 * are at the nodes whose names say so. Failing that, the producer is at the best-connected node of the largest
 * component, and the consumers are at the nodes of degree 1 that can reach it, or else at all.
 */
export function withHosts(map: RouterMap, choice: HostChoice = {}): Topology {
  const { producers, consumers, originDelay } = choice;
  const graph = new Graph(map);
  const find = (key: string, ids: readonly string[] = []): Choice => [
    ids.map((id, index) => under([key, index], () => graph.indexOf(graph.idOf(id)))),
  ];
  const roles = producers && consumers ? [] : map.nodes.map(roleOf);
  const degree = (node: number): number => graph.edgesOf(node).length;
  const components = graph.components();
  const largest = components[0] ?? [];
  const [centres] = firstOf([largest.filter((node) => !roles[node])], [largest]);
  const [origins, whyOrigins] = firstOf(
    find("producers", producers),
    [[...roles.keys()].filter((node) => roles[node] === "producer"), "by name"],
    [
      [centres.reduce((best, node) => (degree(node) > degree(best) ? node : best))],
      "the best-connected node",
    ],
  );
  const isOrigin = new Set(origins);
  const served = components.filter((members) => members.some((node) => isOrigin.has(node))).flat();
  const others = served.filter((node) => roles[node] !== "producer");
  const [askers, whyAskers] = firstOf(
    consumers === "all" ? [served] : find("consumers", consumers),
    [served.filter((node) => roles[node] === "consumer"), "by name"],
    [others.filter((node) => degree(node) === 1), "the nodes of degree 1"],
    [others, others.length < served.length ? "every other node" : "every node"],
    [served, "every node"],
  );

  const idOf = (node: number): string => map.nodes[node]?.id ?? "";
  const named = (nodes: readonly number[]): string =>
    listed(
      nodes.map((node) => map.nodes[node]?.label ?? idOf(node)),
      6,
    );
  const notices = [...map.notices];
  if (served.length < graph.size) {
    const where = origins.every((node) => largest.includes(node)) ? "the largest" : "those with a producer";
    notices.push(
      `${components.length} components; running on ${where} (${served.length} of ${graph.size} nodes)`,
    );
  }
  if (whyOrigins)
    notices.push(
      `placed ${counted(origins.length, "producer")} at ${named(origins)} (${whyOrigins}); ${placingHint("producers")}`,
    );
  if (whyAskers) {
    const atOrigin = askers.some((node) => isOrigin.has(node)) ? ", a producer's included" : "";
    notices.push(
      `placed ${counted(askers.length, "consumer")} at ${named(askers)} (${whyAskers}${atOrigin}); ${placingHint("consumers")}`,
    );
  }
  const sites = (nodes: readonly number[]): { node: string }[] => nodes.map((node) => ({ node: idOf(node) }));
  const link = override(PLAIN_LINK, { ...linkDetailsOf(choice), delayMs: originDelay });
  const behind = originDelay !== undefined && { link };
  return {
    ...map,
    notices,
    producers: sites(origins).map((site) => ({ ...site, ...behind })),
    consumers: sites(askers),
  };
}

/** How a notice of where hosts were placed by default ends. */
export function placingHint(key: "producers" | "consumers"): string {
  return `topology.${key} chooses others`;
}
