import { expect, test } from "vitest";
import { Programme } from "../../../src/packet/programme.js";
import { LearnedProfile } from "../../../src/strategy/broadcast/learned-profile.js";
import { pix } from "../../../src/strategy/broadcast/pix.js";
import { readProfile } from "../../../src/strategy/broadcast/profile-option.js";

const access = { a: 0.5, b: 0.5 };

test.each([
  ["learnt", 'profile: must be "learned" or a mapping, not "learnt"'],
  [{}, "profile.access: is required"],
  [{ access: { a: 0.5, b: 0.4 } }, "profile.access: the probabilities add up to 0.9, not 1"],
  [{ access: { a: 1.5, b: -0.5 } }, "profile.access.a: must be at most 1, not 1.5"],
  [{ access: { a: 0.5, "%61": 0.5 } }, 'profile.access.%61: item "%61" is listed twice'],
  [{ access, next: { a: { b: 0.7, a: 0.7 } } }, "profile.next.a: the probabilities add up to 1.4, not 1"],
  [{ access, next: { a: { bb: 1 } } }, 'profile.next.a.bb: unknown item "bb"; did you mean "b"?'],
  [{ access, next: { c: { a: 1 } } }, 'profile.next.c: unknown item "c"'],
  [{ access, next: { a: { b: "all" } } }, 'profile.next.a.b.chance: must be a number, not "all"'],
  [{ access, think: { kind: "normal" } }, 'profile.think.kind: unknown value "normal"'],
  [
    { access, think: { kind: "triangular", mean: 5, spread: 6 } },
    "profile.think.spread: must be at most the mean",
  ],
  [{ access, think: { kind: "uniform", min: 5, max: 4 } }, "profile.think.max: must be at least min"],
  [
    { access, think: { kind: "histogram", edges: [1, 0], weights: [1] } },
    "profile.think.edges: must not fall",
  ],
  [
    { access, think: { kind: "histogram", edges: [0, 1], weights: [1, 1] } },
    "profile.think.weights: needs 1",
  ],
  [{ access, rte: 1 }, 'profile.rte: unknown key "rte"; did you mean "rate"?'],
])("the profile %j is refused", (profile, message) => {
  expect(() => pix.with({ profile })).toThrow(message);
});

test("rounded probabilities are scaled to 1", () => {
  expect(readProfile({ access: { a: 0.333, b: 0.333, c: 0.333 } }).access(0)).toBeCloseTo(1 / 3, 12);
});

test("a pair may have a think time of its own", () => {
  const think = (mean) => ({ kind: "fixed", mean });
  const profile = readProfile({
    access,
    think: think(4),
    next: { a: { b: { chance: 1, think: think(10) } }, b: { a: 1 } },
  });
  expect([0, 1].map((item) => profile.row(item).successors[0]!.think.meanSlots)).toEqual([10, 4]);
  expect(profile.meanThinkSlots).toBeCloseTo(7, 9);
});

test("the long-run shares count the chains that end and start again", () => {
  const profile = readProfile({ access: { a: 1, b: 0 }, next: { a: { b: 1 }, b: { b: 1 } }, end: 0.25 });
  expect([profile.share(0), profile.share(1)]).toEqual([expect.closeTo(0.25, 7), expect.closeTo(0.75, 7)]);
});

test("a name stands for the items below it, and one that is not on air is left out", () => {
  const programme = new Programme({
    prefix: "/",
    items: ["b/1", "b/2", "a", "bb"],
    order: [0, 1, 2, 3],
    slotMs: 1,
  });
  const profile = readProfile({ access: { a: 0.2, b: 0.6, z: 0.2 }, next: { a: { b: 0.5, z: 0.5 } } }).fit(
    programme,
  );
  expect([0, 1, 2, 3].map((item) => profile.access(item))).toEqual([0.3, 0.3, 0.2, 0]);
  expect([...profile.row(2).byItem(4)]).toEqual([0.25, 0.25, 0, 0]);
});

test("a learned row is bounded, and keeps its frequent successors", () => {
  const profile = new LearnedProfile(1000, 0);
  for (let other = 2; other < 1000; other++)
    for (const item of [0, 1, 0, other]) profile.asked(item, other, 1);
  expect(profile.row(0).successors).toHaveLength(256);
  expect(profile.row(0).byItem(1000)[1]).toBe(998 / (998 + 255));
});
