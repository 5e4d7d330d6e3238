import { expect, test } from "vitest";
import { planKeys, planOrder } from "../../src/app/programme-plan.js";
import { parseOptions } from "../../src/runtime/options.js";
import { Random } from "../../src/runtime/random.js";

function cycle(letters: string, plan, seed = 1) {
  const lineup = new Map([...letters].map((letter, index) => [letter, [index]]));
  return planOrder(parseOptions(planKeys, plan), lineup, new Random(seed))
    .map((index) => letters[index])
    .join("");
}

test("a flat programme sends each item once, in the seed's order", () => {
  expect([...cycle("abcdefgh", {})].sort().join("")).toBe("abcdefgh");
  expect(cycle("abcdefgh", {}, 1)).not.toBe(cycle("abcdefgh", {}, 2));
});

test("broadcast disks interleave their chunks", () => {
  const disks = [{ speed: 4, size: 1 }, { speed: 2, size: 2 }, { speed: 1 }];
  expect(cycle("abcdefghijk", { disks })).toBe("abdeacfgabhiacjk");
});

test("a disk may name its items, and need not divide evenly", () => {
  expect(cycle("abcd", { disks: [{ speed: 2, items: ["c"] }, { speed: 1 }] })).toBe("cabcd");
  expect(cycle("ab", { disks: [{ speed: 3, size: 1 }, { speed: 2 }] })).toBe("ababa");
});

test.each([
  [{ order: ["a", "b", "x"] }, 'order.2: unknown item "x"'],
  [{ order: ["a", "b"] }, 'order: item "c" is never on air'],
  [{ disks: [{ speed: 2, size: 2 }] }, 'disks: item "c" is never on air'],
  [{ disks: [{ speed: 2, size: 4 }] }, "disks.0: needs 4 of the items, but 3 are left"],
  [{ disks: [{ speed: 2, items: ["a", "a"] }] }, 'disks.0.items.1: item "a" is on a disk already'],
  [{ disks: [{ speed: 2, size: 1, items: ["a"] }] }, "disks.0: takes size or items, not both"],
  [{ disks: [{ speed: 0 }] }, "disks.0.speed: must be at least 1"],
  [{ disks: [{ speed: 997, size: 1 }, { speed: 991 }] }, "common multiple of at most 100000"],
  [{ disks: [{ speed: 1 }], order: ["a"] }, "takes disks or order, not both"],
])("the plan %j is refused", (plan, message) => {
  expect(() => cycle("abc", plan)).toThrow(message);
});
