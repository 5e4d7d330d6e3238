import { expect } from "vitest";
import { crumbnet, scratch } from "../support/cli.js";

/** A folder with the study as s.json, and its finished runs in out/. */
export function swept(study: object): string {
  const cwd = scratch({ "s.json": JSON.stringify(study) });
  expect(crumbnet(["sweep", "s.json", "--out", "out", "--workers", "1"], cwd).status).toBe(0);
  return cwd;
}

export function texts(svg: string): string[] {
  return Array.from(svg.matchAll(/<(?:text|tspan)[^>]*>([^<]+)/g), ([, text]) => text);
}
