import { isMapping, type Mapping } from "../input/document.js";
import type { Registry } from "../input/registry.js";
import type { LinkProperties } from "../link/properties.js";
import { InputError, under } from "../runtime/errors.js";
import { parseOptions } from "../runtime/options.js";
import { adjusted, topologyKeys } from "../topology/adjust.js";
import { givenTopology, isGivenTopology } from "../topology/given.js";
import { placingHint } from "../topology/hosts.js";
import type { TopologyContext, TopologyKind } from "../topology/kind.js";
import type { Topology } from "../topology/topology.js";

function only(mapping: Mapping, wanted: (key: string) => boolean): Mapping {
  return Object.fromEntries(Object.entries(mapping).filter(([key]) => wanted(key)));
}

function create(kind: TopologyKind, context: TopologyContext): Topology {
  try {
    return kind.create(context);
  } catch (error) {
    // A fault of the file as a whole has no line of its own, so point at the line that names the file.
    const whole = error instanceof InputError && error.place.file && !error.place.line;
    throw whole ? new InputError(error.message, { path: ["file"] }) : error;
  }
}

/** Builds what a scenario's key `topology` describes. */
export function readTopologyKey(written: Mapping, context: TopologyContext, registry: Registry): Topology {
  const { kind: name = "file" in written ? "file" : undefined, ...given } = written;
  const kind = isGivenTopology(written)
    ? undefined
    : under(["kind"], () => registry.find<TopologyKind>("topology", name));
  // A plug-in's own option comes before a shared key of the same name.
  const isShared = (key: string): boolean => Object.hasOwn(topologyKeys, key) && !kind?.options[key];
  const own = only(given, (key) => !isShared(key));
  // Checked together, so that a misspelt key gets a suggestion from among all of them.
  if (kind) parseOptions({ ...topologyKeys, ...kind.options }, { ...kind.given, ...given });
  const shared = parseOptions(topologyKeys, only(given, isShared));
  return adjusted(kind ? create(kind.with(own), context) : givenTopology(own), shared);
}

/** Where the topology put its hosts is no news if every workload names its own. */
export function topologyNotices({ notices }: Topology, workloads: unknown): string[] {
  const named = (["producers", "consumers"] as const).filter((key) =>
    [workloads].flat().every((workload) => isMapping(workload) && workload[key] !== undefined),
  );
  return notices.filter((notice) => !named.some((key) => notice.endsWith(placingHint(key))));
}

/** The links between routers, and those of hosts. */
export function allLinks({ links, producers, consumers }: Topology): LinkProperties[] {
  return [...links, ...[...producers, ...consumers].flatMap(({ link }) => link ?? [])];
}
