import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { stringify } from "yaml";
import { type Address, DEFAULT_LISTEN, formatAddress, isWildcard, parseAddress } from "../daemon/address.js";
import { Document, type Mapping } from "../input/document.js";
import { fileError } from "../input/files.js";
import { InputError, quote, under, unknownName } from "../runtime/errors.js";
import type { Scenario } from "../scenario/scenario.js";
import { type Blueprint, blueprintOf } from "./blueprint.js";

const MAX_ROUTERS = 10_000;
/** A producer with no address of its own runs on its router's machine, this many ports higher. */
const PRODUCER_PORT_OFFSET = 10_000;

/** Something to start on a host. */
export type Placement = { readonly id: string; readonly address: string } & (
  | { readonly kind: "router"; readonly config: string }
  | { readonly kind: "producer"; readonly prefixes: string[] }
);

function assignAddresses(
  { routerIds, producers }: Blueprint,
  written: Mapping | undefined,
): Map<string, Address> {
  const ids = new Set([...routerIds, ...producers.map(({ id }) => id)]);
  const addresses = new Map<string, Address>();
  const taken = new Map<string, string>();
  const assign = (id: string, text: string): void =>
    under([id], () => {
      if (!ids.has(id)) throw new InputError(unknownName("router", id, ids));
      const address = parseAddress(text);
      if (address.port === 0 || isWildcard(address))
        throw new InputError(`neighbours cannot send to ${text}`);
      const other = taken.get(formatAddress(address));
      if (other !== undefined) throw new InputError(`${text} is already the address of ${quote(other)}`);
      taken.set(formatAddress(address), id);
      addresses.set(id, address);
    });
  for (const [id, text] of Object.entries(written ?? {})) assign(id, String(text));
  const first = parseAddress(DEFAULT_LISTEN);
  for (const [index, id] of routerIds.entries()) {
    if (!written) assign(id, formatAddress({ ...first, port: first.port + index }));
    else if (!addresses.has(id)) throw new InputError(`has no address for the router ${quote(id)}`);
  }
  for (const { id, node } of producers) {
    const { address, port } = addresses.get(node) as Address;
    if (!addresses.has(id)) assign(id, formatAddress({ address, port: port + PRODUCER_PORT_OFFSET }));
  }
  return addresses;
}

/** An id may hold any character, and a file's name must not lead elsewhere. */
export function fileNameOf(id: string): string {
  const inHex = (text: string): string => Buffer.from(text).toString("hex").replace(/../g, "%$&");
  return id.replace(/^[.-]|[^\p{L}\p{N}_.-]/gu, inHex);
}

/** Writes all files or, if one of them would replace something else, none. */
function writeAll(folder: string, files: readonly (readonly [path: string, text: string])[]): void {
  let current = folder;
  try {
    mkdirSync(folder, { recursive: true });
    for (const [path, text] of files) {
      current = path;
      if (existsSync(path) && readFileSync(path, "utf8") !== text)
        throw new InputError("exists with other contents; remove it, or name another folder", { file: path });
    }
    for (const [path, text] of files) {
      current = path;
      writeFileSync(path, text);
    }
  } catch (error) {
    throw fileError(current, error);
  }
}

/**
 * Writes a daemon's config for each router. `addressFile` maps ids to HOST:PORT on real hosts, whose links have
 * delays of their own. Without it all are on loopback, and the scenario's links are written in.
 */
export async function writeConfigs(
  scenario: Scenario,
  folder: string,
  addressFile?: string,
): Promise<Placement[]> {
  const blueprint = await blueprintOf(scenario, MAX_ROUTERS, "a config");
  const book = addressFile === undefined ? undefined : Document.read(addressFile);
  const addresses = book
    ? book.locating(() => assignAddresses(blueprint, book.value))
    : assignAddresses(blueprint, undefined);
  const addressOf = (id: string): string => formatAddress(addresses.get(id) as Address);
  const configOf = (id: string): Mapping => ({
    ...blueprint.settings(id),
    plugins: blueprint.plugins.map((file) => relative(folder, file)),
    listen: addressOf(id),
    // Consumers need no face of their own: each gets one when it asks.
    faces: blueprint
      .faces(id)
      .filter(({ name }) => addresses.has(name))
      .map(({ name, role, link }) => ({
        name,
        address: addressOf(name),
        role,
        link: book ? undefined : link,
      })),
    routers: blueprint.otherRouters(id),
    routes: blueprint
      .routes(id)
      .flatMap(({ prefix, nextHops }) => nextHops.map((hop) => ({ prefix, ...hop }))),
  });
  const pathOf = (id: string): string => join(folder, `${fileNameOf(id)}.yaml`);
  writeAll(
    folder,
    blueprint.routerIds.map((id) => [pathOf(id), stringify(configOf(id))]),
  );

  return [
    ...blueprint.routerIds.map(
      (id): Placement => ({ kind: "router", id, address: addressOf(id), config: pathOf(id) }),
    ),
    ...blueprint.producers.map(({ id, node }): Placement => {
      const prefixes = blueprint.originsAt(node).map(({ prefix }) => prefix.uri);
      return { kind: "producer", id, address: addressOf(id), prefixes };
    }),
  ];
}
