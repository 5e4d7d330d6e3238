import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadScenario, runScenario } from "../src/index.js";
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

test("the example workload asks once at each consumer, and the origin answers the crowd once", async () => {
  const scenario = await loadScenario({
    plugins: [join(ROOT, "examples/plugins/flash-crowd.js")],
    topology: { kind: "tree", levels: 4 },
    workload: { kind: "flash-crowd", within: "50ms" },
    duration: "1s",
  });
  expect(runScenario(scenario)[0]).toMatchObject({ requests: 8, satisfied: 8, originLoad: 1 });
});

test("the example properties hold", () => {
  expect(node("examples/property-test.js")).toBe("all properties hold\n");
});
