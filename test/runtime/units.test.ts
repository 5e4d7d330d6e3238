import { expect, test } from "vitest";
import { parseBandwidthBps, parseBytes, parseDurationMs, toMs } from "../../src/runtime/units.js";

test.each([
  ["2ms", 2],
  ["0.07s", 70],
  [" 1.5 S ", 1500],
  ["250us", 0.25],
  ["1e3ms", 1000],
  ["2min", 120_000],
  ["0", 0],
])("%s is %d ms", (text, ms) => expect(parseDurationMs(text)).toBe(ms));

test.each([
  ["10Mbps", 1e7],
  ["10MBPS", 8e7],
  ["100.0kbps", 1e5],
  ["1Gb/s", 1e9],
  ["2KiB/s", 16_384],
])("%s is %d bit/s", (text, bps) => expect(parseBandwidthBps(text)).toBe(bps));

test.each([
  ["1500", 1500],
  ["18.3kB", 18_300],
  ["1MiB", 1_048_576],
])("%s is %d bytes", (text, bytes) => expect(parseBytes(text)).toBe(bytes));

test.each(["200", "", "2 parsecs", "1,5s", "1.2.3s", "1e999s", "ms"])("%j is no duration", (text) => {
  expect(() => parseDurationMs(text)).toThrow(/is not a duration with a unit/);
});

test("a negative amount is named as such", () => {
  expect(() => parseDurationMs("-2ms")).toThrow(/cannot be negative/);
  expect(() => toMs(-1)).toThrow(/from 0 up/);
});
