import { expect, test } from "vitest";
import { crumbnet } from "../support/cli.js";

test("prints the graph as JSON", () => {
  const { status, stdout, stderr } = crumbnet(["query-graph", "3", "--json"]);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toBe('{"n":3,"maxInDegree":1,"edges":[[0,1],[1,2],[2,0]]}\n');
});

test("adds and removes servers in the order of the flags", () => {
  const { stdout, stderr } = crumbnet(["query-graph", "7", "--add", "--remove", "7", "--add"]);
  expect(stderr).toMatch(
    /adding server 7 takes 3 .*\n.*removing server 7 takes 0 .*\n.*adding server 7 takes 3/,
  );
  expect(stdout).toMatch(/^servers +8\nedges +17\n[\s\S]*\n7 +0 1 3\n$/);
});

test.each([
  [["seven"], '"seven" is not a whole number'],
  [["0"], "from 1 to 20,000 servers"],
  [["1000000000"], "from 1 to 20,000 servers"],
  [["7", "--remove", "9"], "--remove: there is no server 9"],
])("refuses %j", (args, message) => {
  expect(crumbnet(["query-graph", ...args])).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
