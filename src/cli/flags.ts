import { InvalidArgumentError } from "@commander-js/extra-typings";
import { inFile } from "../input/files.js";
import { InputError, quote } from "../runtime/errors.js";

const MAX_WORKERS = 1024;

function workerCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_WORKERS) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${MAX_WORKERS}.`);
}

export const WORKERS = [
  "--workers <n>",
  "how many runs to make at once (default: one for each core)",
  workerCount,
] as const;
export const DAEMON = "its HOST:PORT or its control socket; not needed if only one is running";
export const VIA = ["--via <host:port>", "the daemon or server to ask; 127.0.0.1:6363 by default"] as const;
export const LISTEN = [
  "--listen <host:port>",
  "where to listen; 127.0.0.1:6363 by default (repeatable)",
] as const;
export const PLUGIN = [
  "--plugin <file>",
  "load a module's strategies and policies (repeatable)",
  collect,
] as const;
export const INCLUDE_PLUGIN = [
  "--plugin <file>",
  "include a module's plug-ins (repeatable)",
  collect,
] as const;
export const SIGNING_KEY = ["--key <file>", "sign with this Ed25519 private key, in PEM form"] as const;
export const SEGMENT_SIZE = ["--segment-size <bytes>", "1200 by default, and at most 8192"] as const;
export const MTU = ["--mtu <bytes>", "the most bytes in a datagram; 1400 by default"] as const;
export const SITE_URL = [
  "--url <address>",
  "where the site was saved from, so that absolute links to it count",
] as const;

/** The values of the flags that a function gives to a command. */
export type FlagsOf<With extends (...args: never[]) => { opts(): unknown }> = ReturnType<
  ReturnType<With>["opts"]
>;

/** Gathers the values of a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Reads a flag's text, if it was given, and names the flag in any error. */
export function flagValue<T>(
  flag: string,
  text: string | undefined,
  parse: (text: string) => T,
): T | undefined {
  return text === undefined ? undefined : inFile(flag, () => parse(text));
}

export function parseNumber(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text)))
    throw new InputError(`${quote(text)} is not a number`);
  return Number(text);
}

/** Runs a library call, and reports a fault in one of its options as that of the flag which set it. */
export async function withFlagNames<T>(
  flags: Readonly<Record<string, string>>,
  call: Promise<T>,
): Promise<T> {
  try {
    return await call;
  } catch (error) {
    const flag = error instanceof InputError && flags[String(error.place.path?.[0])];
    throw flag ? new InputError(error.reason, { file: flag }) : error;
  }
}

export const BASELINE = [
  "--baseline <strategy|key=value>",
  "also give each figure's difference from this, paired by seed",
] as const;
