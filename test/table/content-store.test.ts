import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { VirtualClock } from "../../src/emulator/virtual-clock.js";
import { Name } from "../../src/packet/name.js";
import { makeData, makeInterest } from "../../src/packet/packets.js";
import { Random } from "../../src/runtime/random.js";
import { ContentStore } from "../../src/table/content-store.js";
import { lfu } from "../../src/table/eviction/lfu.js";
import { definePolicy } from "../../src/table/eviction/policy.js";
import { fifo, lru } from "../../src/table/eviction/queues.js";
import { randomEviction } from "../../src/table/eviction/random.js";

function storeOf(policy, capacity, bytes = Number.POSITIVE_INFINITY) {
  const clock = new VirtualClock();
  const evicted: string[] = [];
  const listener = { stored() {}, removed() {}, evicted: (entry) => evicted.push(entry.data.name.uri) };
  const instance = policy.prepare()({ capacity, random: new Random(1), now: () => clock.now() });
  const store = new ContentStore(capacity, bytes, instance, clock, listener);
  const find = (name: string, init = {}) => store.lookup(makeInterest(name, init))?.data.name.uri;
  return { store, clock, evicted, find };
}

/** Each model ranks entries by one number; the least leaves. */
const RANKS = [
  [lru, (entry) => entry.usedAt],
  [fifo, (entry) => entry.addedAt],
  [lfu, (entry) => entry.uses * 1000 + entry.usedAt],
] as const;

describe.each(RANKS)("$name", (policy, rank) => {
  test("agrees with a list, bounded by entries and by bytes", () => {
    const step = fc.tuple(fc.constantFrom("insert", "insert", "lookup", "remove", "evict"), fc.nat(29));
    const bound = (most: number) => fc.oneof(fc.nat(most), fc.constant(Number.POSITIVE_INFINITY));
    const property = fc.property(
      bound(22),
      bound(300),
      fc.array(step, { maxLength: 120, size: "max" }),
      (capacity, bytes, steps) => {
        const { store, evicted, find } = storeOf(policy, capacity, bytes);
        let model: any[] = [];
        const expectedVictims: string[] = [];
        const used = () => model.reduce((sum, entry) => sum + entry.size, 0);
        const evict = () => {
          const [victim] = model.toSorted((a, b) => rank(a) - rank(b));
          model = model.filter((entry) => entry !== victim);
          if (victim) expectedVictims.push(victim.name);
        };
        for (const [time, [action, id]] of steps.entries()) {
          const [name, size] = [`/${id}`, id + 1];
          const known = model.find((entry) => entry.name === name);
          if (known && (action === "insert" || action === "lookup"))
            Object.assign(known, { usedAt: time, uses: known.uses + 1 });
          if (action === "lookup") expect(find(name)).toBe(known?.name);
          else if (action === "remove") {
            store.remove(Name.from(name));
            model = model.filter((entry) => entry !== known);
          } else if (action === "evict") {
            store.evict();
            evict();
          } else {
            const fits = capacity > 0 && size <= bytes;
            expect(store.insert(makeData(name, { virtualBytes: size }))).toBe(fits);
            while (fits && !known && (model.length >= capacity || used() + size > bytes)) evict();
            if (fits && !known) model.push({ name, size, addedAt: time, usedAt: time, uses: 1 });
          }
          expect(Array.from(store.entries(), (entry) => entry.data.name.uri)).toEqual(
            model.map((entry) => entry.name),
          );
          expect([store.size, store.bytes, evicted]).toEqual([model.length, used(), expectedVictims]);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

test("random eviction treats every age alike", () => {
  const { store, evicted } = storeOf(randomEviction, 4);
  const byAge = [0, 0, 0, 0];
  for (let i = 0; i < 4004; i++) {
    const before = Array.from(store.entries(), (entry) => entry.data.name.uri);
    store.insert(makeData(`/${i}`));
    if (i >= 4) byAge[before.indexOf(evicted.at(-1)!)]++;
  }
  for (const count of byAge) expect(Math.abs(count - 1000)).toBeLessThan(110);
});

test("freshness counts from arrival, and a period of 0 is never fresh", () => {
  const { store, clock, find } = storeOf(lru, 5);
  clock.runUntil(1000);
  store.insert(makeData("/timed", { freshnessMs: 100 }));
  store.insert(makeData("/aged", { freshnessMs: 100 }), { ageMs: 60 });
  store.insert(makeData("/never"));
  const fresh = () => ["/timed", "/aged", "/never"].filter((name) => find(name, { mustBeFresh: true }));
  expect(fresh()).toEqual(["/timed", "/aged"]);
  clock.runUntil(1099);
  expect(fresh()).toEqual(["/timed"]);
  clock.runUntil(1100);
  expect(fresh()).toEqual([]);
  expect(find("/timed")).toBe("/timed");
});

test("CanBePrefix finds names below the prefix, as they come and go", () => {
  const { store, find } = storeOf(fifo, 3);
  store.insert(makeData("/ab"));
  store.insert(makeData("/a/stale"));
  expect([find("/a"), find("/a", { canBePrefix: true })]).toEqual([undefined, "/a/stale"]);
  store.insert(makeData("/a/fresh/1", { freshnessMs: 10 }));
  expect(find("/a", { canBePrefix: true, mustBeFresh: true })).toBe("/a/fresh/1");
  store.evict(Name.from("/a/stale"));
  store.remove(Name.from("/a/fresh/1"));
  expect([find("/a", { canBePrefix: true }), find("/", { canBePrefix: true })]).toEqual([undefined, "/ab"]);
});

test("a policy that names no stored entry is an error, not an overfull store", () => {
  const broken = definePolicy({
    name: "broken",
    create: () => ({ added() {}, removed() {}, victim: () => undefined as any }),
  });
  const { store } = storeOf(broken, 1);
  store.insert(makeData("/1"));
  expect(() => store.insert(makeData("/2"))).toThrow("victim() must return an entry that is in the store");
});
