import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli.js";

const node = (...args: string[]) => execFileSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" });

test("the tour shows a detour", () => {
  const output = node("examples/tour.js");
  expect(output).toContain(
    "r2 > r4: interest returnedflag=false v=2\nr2 > r1: interest returnedflag=true v=2",
  );
  expect(output).toContain("20 ms, from a cache");
});

test("the example strategy and policy each improve on the plain ones", () => {
  const [plain, strategy, policy] = node("examples/compare.js")
    .split("\n")
    .map((line) => Number(line.split(" ")[2]));
  expect(Math.min(strategy!, policy!)).toBeGreaterThan(plain!);
});

test("the example properties hold", () => {
  expect(node("examples/property-test.js")).toBe("all properties hold\n");
});
