import { InputError, quote } from "./errors.js";

/** The most that a packet's whole-number fields hold. */
export const UINT32_MAX = 0xffffffff;

const QUANTITY = /^\+?(\d+\.?\d*|\.\d+)(?:e([+-]?\d+))?\s*([^\s\d.]\S*)?$/i;

/** A unit is a power of ten times a factor. Keeping them apart makes 0.07s exactly 70 ms. */
type Scale = readonly [exponent: number, factor: number];

const TIME_UNITS = new Map<string, Scale>([
  ["ns", [-6, 1]],
  ["us", [-3, 1]],
  ["µs", [-3, 1]],
  ["μs", [-3, 1]],
  ["ms", [0, 1]],
  ["s", [3, 1]],
  ["min", [3, 60]],
  ["h", [3, 3600]],
  ["d", [3, 86400]],
]);

function parseQuantity(text: string, expected: string, scaleOf: (unit: string) => Scale | undefined): number {
  const [, digits, exponent = "0", unit = ""] = QUANTITY.exec(text.trim()) ?? [];
  const scale = digits === undefined ? undefined : scaleOf(unit);
  const value = scale ? Number(`${digits}e${Number(exponent) + scale[0]}`) * scale[1] : Number.NaN;
  if (Number.isFinite(value)) return value;
  if (Number(digits) === 0 && unit === "") return 0;
  const hint = /^\s*-\d/.test(text) ? ", and it cannot be negative" : "";
  throw new InputError(`${quote(text)} is not ${expected}${hint}`);
}

function prefixScale(prefix: string, factor: number): Scale {
  const power = prefix === "" ? 0 : "kmgt".indexOf(prefix.charAt(0).toLowerCase()) + 1;
  return prefix.length === 2 ? [0, factor * 1024 ** power] : [3 * power, factor];
}

/** Reads `2ms`, `1.5s` or `10 min` as milliseconds. Only zero may come without a unit. */
export function parseDurationMs(text: string): number {
  return parseQuantity(text, "a duration with a unit, such as 2ms or 200s", (unit) =>
    TIME_UNITS.get(unit.toLowerCase()),
  );
}

/** Reads `10Mbps`, `1.5 kb/s` or `2MiB/s` as bits per second. A capital B means bytes. */
export function parseBandwidthBps(text: string): number {
  return parseQuantity(text, "a bandwidth with a unit, such as 10Mbps", (unit) => {
    const [, prefix = "", base] = /^([kmgt]i?)?(b|bit)(?:ps|\/s)$/i.exec(unit) ?? [];
    return base === undefined ? undefined : prefixScale(prefix, base === "B" ? 8 : 1);
  });
}

/** Reads `1500`, `20MB` or `1KiB` as bytes. */
export function parseBytes(text: string): number {
  const bytes = parseQuantity(text, "a size, such as 1024, 1KiB or 20MB", (unit) => {
    const match = /^(?:([kmgt]i?)?b)?$/i.exec(unit);
    return match ? prefixScale(match[1] ?? "", 1) : undefined;
  });
  return Math.round(bytes);
}

/** A span of time in the library's calls: milliseconds, or text with a unit. */
export type Duration = number | string;

export function toMs(duration: Duration): number {
  if (typeof duration === "string") return parseDurationMs(duration);
  if (!(duration >= 0 && Number.isFinite(duration))) {
    throw new InputError(`${duration} is not a number of milliseconds from 0 up`);
  }
  return duration;
}

/** Whole microseconds, so that delays which are equal on paper compare as equal. */
export function toUs(ms: number): number {
  return Math.min(Math.max(0, Math.round(ms * 1000)), UINT32_MAX);
}
