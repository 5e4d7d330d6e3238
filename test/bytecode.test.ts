import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "./support/cli.js";

/** Prints whether V8 refused the bytecode, and a delay that the library works out. */
const PROBE = `
import vm from "node:vm";
vm.Script = class extends vm.Script {
  constructor(source, options) {
    super(source, options);
    console.log(this.cachedDataRejected);
  }
};
const { line, Network } = await import("./dist/index.js");
console.log(new Network({ topology: line({ routers: 2 }) }).fetch("r2", "/a").delayMs);`;

test("the library starts from its bytecode, and also without it", () => {
  const cwd = scratch();
  for (const part of ["dist", "package.json"]) cpSync(join(ROOT, part), join(cwd, part), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"));
  const printed = () =>
    execFileSync(process.execPath, ["--input-type=module", "--eval", PROBE], { cwd, encoding: "utf8" });
  const [bytecode] = readdirSync(join(cwd, "dist/chunks")).filter((file) => file.endsWith(".bytecode"));
  const path = join(cwd, "dist/chunks", bytecode);

  expect(printed()).toBe("false\n12\n");
  truncateSync(path, 5000);
  expect(printed()).toBe("true\n12\n");
  rmSync(path);
  expect(printed()).toBe("undefined\n12\n");
});
