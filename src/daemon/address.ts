import { lookup } from "node:dns/promises";
import { isIP, isIPv6, SocketAddress } from "node:net";
import { InputError, quote } from "../runtime/errors.js";

export const DEFAULT_LISTEN = "127.0.0.1:6363";

/** An IP address, or before `resolveAddress` perhaps a host name, and a port. */
export interface Address {
  readonly address: string;
  readonly port: number;
}

export type Family = 4 | 6;

/** Sockets report a sender in this spelling, so a neighbour is recognised only if it is kept in it too. */
function canonical(ip: string): string {
  if (!isIPv6(ip)) return ip;
  const [bare = "", ...zone] = ip.split("%");
  const { address } = new SocketAddress({ address: bare, family: "ipv6" });
  return /^::ffff:([\d.]+)$/.exec(address)?.[1] ?? [address, ...zone].join("%");
}

/** Reads `HOST:PORT`, `[IPV6]:PORT`, or a port alone, which is on loopback. Port 0 means any free one. */
export function parseAddress(text: string): Address {
  const [, bracketed, host, port] =
    /^(?:udp:\/\/)?(?:(?:\[(.+)\]|([\w.-]*)):)?(\d+)$/.exec(text.trim()) ?? [];
  const mistyped = bracketed ? !isIPv6(bracketed) : /^[\d.]+$/.test(host ?? "") && !isIP(host ?? "");
  if (port === undefined || mistyped)
    throw new InputError(`${quote(text)} is not HOST:PORT, such as 127.0.0.1:6363 or [::1]:6363`);
  if (Number(port) > 0xffff) throw new InputError(`a port is at most 65535, not ${port}`);
  return { address: canonical(bracketed ?? (host || "127.0.0.1")), port: Number(port) };
}

export function formatAddress({ address, port }: Address): string {
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;
}

export function familyOf({ address }: Address): Family {
  return address.includes(":") ? 6 : 4;
}

/** The loopback address of the same family. */
export function loopbackOf(address: Address): string {
  return familyOf(address) === 4 ? "127.0.0.1" : "::1";
}

export function wildcardOf(address: Address): string {
  return familyOf(address) === 4 ? "0.0.0.0" : "::";
}

export function isLoopback({ address }: Address): boolean {
  return address === "::1" || address.startsWith("127.");
}

export function isWildcard({ address }: Address): boolean {
  return address === "::" || address === "0.0.0.0";
}

/** Looks a host name up, once. Of several addresses it takes the first of the preferred family. */
export async function resolveAddress(given: Address | string, preferred: Family = 4): Promise<Address> {
  const { address, port } = typeof given === "string" ? parseAddress(given) : given;
  if (isIP(address)) return { address: canonical(address), port };
  const found = await lookup(address, { all: true }).catch(() => []);
  const chosen = found.find(({ family }) => family === preferred) ?? found[0];
  if (!chosen) throw new InputError(`cannot find the host ${quote(address)}`);
  return { address: canonical(chosen.address), port };
}

/** As `resolveAddress`, for an address to send to. */
export async function resolvePeer(given: Address | string, preferred?: Family): Promise<Address> {
  const peer = await resolveAddress(given, preferred);
  if (peer.port === 0) throw new InputError(`cannot send to port 0, in ${formatAddress(peer)}`);
  if (!isWildcard(peer)) return peer;
  // What is sent to the wildcard reaches this machine, and is answered from loopback.
  return { address: loopbackOf(peer), port: peer.port };
}

const BIND_CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is already in use",
  EADDRNOTAVAIL: "this machine does not have that address",
  EACCES: "permission denied",
  EAFNOSUPPORT: "this machine has no IPv6",
};

export function bindProblem(where: Address, error: NodeJS.ErrnoException): string {
  return `cannot listen on ${formatAddress(where)}: ${BIND_CAUSES[error.code ?? ""] ?? error.message}`;
}
