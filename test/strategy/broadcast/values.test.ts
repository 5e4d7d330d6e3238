import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Random } from "../../../src/runtime/random.js";
import { CorrelatedValuer } from "../../../src/strategy/broadcast/cb-pt.js";
import { PixValuer, pix } from "../../../src/strategy/broadcast/pix.js";
import { readThinkTime } from "../../../src/strategy/broadcast/profile-option.js";
import { pt } from "../../../src/strategy/broadcast/pt.js";
import { expectedWait, NextRequestValuer, ribPt } from "../../../src/strategy/broadcast/rib-pt.js";
import { TwoRequestValuer } from "../../../src/strategy/broadcast/rib-pt-plus.js";
import { liking, onAir, spyOn } from "../../support/on-air.js";

const [a, b, c, d] = [0, 1, 2, 3];

/** One router that values items by the class, with its valuer once the first slot is on air. */
function valued(Valuer, cycle: string, profile, options = {}) {
  const { strategy, seen } = spyOn((client) => new Valuer(client));
  const air = onAir(cycle, strategy.with({ profile }), options);
  air.until(0);
  return { ...air, ...seen[0] };
}

describe("PIX", () => {
  const profile = { access: { a: 0.5, b: 0.3, c: 0.2 } };

  test("is the probability times the period, so a likely item that is often on air is not kept", () => {
    const { valuer, until, held } = valued(PixValuer, "abac", profile);
    expect([a, b, c].map((item) => valuer.value(item))).toEqual([0.5 * 2, 0.3 * 4, 0.2 * 4]);
    until(20);
    expect(held()).toBe("b");
  });

  test("replaces nothing for an equal value", () => {
    const { until, held, network } = onAir("abcd", pix.with({ profile: liking("abcd") }), { size: 2 });
    until(20);
    expect([held(), network.router("A").counters.evictions]).toEqual(["ab", 0]);
  });

  test("picks its victim at random among ties", () => {
    const stores = Array.from({ length: 200 }, (_, seed) => {
      const { until, held } = onAir("abc", pix.with({ profile: liking("c") }), { size: 2, seed });
      until(2);
      return held();
    });
    expect(new Set(stores)).toEqual(new Set(["ac", "bc"]));
    expect(stores.filter((store) => store === "ac").length / 200).toBeCloseTo(0.5, 0.7);
  });
});

test("PT is the probability times the wait", () => {
  const { until, held } = onAir(
    "abcd",
    pt.with({ profile: { access: { a: 0.4, b: 0.25, c: 0.25, d: 0.1 } } }),
  );
  const stores = [0, 1, 2, 3, 4].map((slot) => {
    until(slot);
    return held();
  });
  // b: 0.25 × 4 < 0.4 × 3. c: 0.25 × 4 > 0.4 × 2. d: 0.1 × 4 < 0.25 × 3. a: 0.4 × 4 > 0.25 × 2.
  expect(stores).toEqual(["a", "a", "c", "c", "a"]);
});

describe("CB-PT", () => {
  test("is equation 2", () => {
    const next = { a: { b: 0.5, c: 0.3, d: 0.2 }, b: { a: 1 }, c: { d: 1 } };
    const { valuer, until, held } = valued(
      CorrelatedValuer,
      "abcd",
      { ...liking("abcd"), next },
      { size: 2 },
    );
    until(1);
    // The waits are 3, 4, 1 and 2, and p is c / 4.
    expect(held()).toBe("ab");
    expect(valuer.value(a)).toBeCloseTo((3 * 0.5 + (3 - 1) * 0.3 + (3 - 2) * 0.2) / 4, 12);
    expect(valuer.value(b)).toBeCloseTo(4 / 4, 12);
    // d comes after c, so a request for both would wait for d whether or not c is held.
    expect(valuer.value(c)).toBe(0);
  });

  test("values an item that leads nowhere at 0, whatever programme another router heard before", () => {
    for (const cycle of ["ab", "abcdefghijklmnop"]) {
      const { client, valuer, until } = valued(CorrelatedValuer, cycle, "learned", { size: cycle.length });
      until(cycle.length - 1);
      expect(client.held.map((item) => valuer.value(item))).toEqual([...cycle].map(() => 0));
    }
  });

  test("keeps sums that equal the equation in every slot, on any programme, with loss and a learned profile", () => {
    const cycles = fc.stringMatching(/^[a-g]{0,12}$/).map((more) => `abcdefg${more}`);
    fc.assert(
      fc.property(
        cycles,
        fc.integer({ min: 1, max: 5 }),
        fc.nat(),
        fc.constantFrom(0, 0.2),
        (cycle, size, seed, loss) => {
          const { strategy, seen } = spyOn((client) => new CorrelatedValuer(client));
          const { network, until } = onAir(cycle, strategy, { size, seed, loss });
          const random = new Random(seed);
          for (let slot = 0; slot < 120; slot++) {
            until(slot);
            const { client, valuer } = seen[0] ?? {};
            for (const j of client?.slot === slot ? client.held : []) {
              const lead = (k) =>
                client.holds(k) ? client.wait(j) : Math.max(0, client.wait(j) - client.wait(k));
              const plain = client.profile
                .row(j)
                .successors.reduce((sum, next) => sum + next.chance * lead(next.item), 0);
              if (Math.abs(valuer.value(j) - plain / 7) > 1e-9) return false;
            }
            if (slot < 60 && random.chance(0.5))
              network.request("A", `/tv/${cycle[random.below(7)]}`, undefined, {
                timeoutMs: 1e6,
                lifetimeMs: 1e6,
              });
          }
          return true;
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });
});

describe("RIB-PT", () => {
  const think = { kind: "uniform", min: 0, max: 8 };
  const profile = { ...liking("abcd"), think, next: { c: { a: 0.25, b: 0.75 }, a: { d: 1 }, b: { c: 1 } } };

  test("is equation 4 with both cases of equation 5", () => {
    const { valuer, until, network } = valued(NextRequestValuer, "abcdefgh", profile, { size: 0 });
    expect(valuer.value(a)).toBe(0);
    until(0.5);
    network.request("A", "/tv/c");
    until(1);
    // c is to come at 2, a at 8 and b at 9. ∫ (u − t) / 8 from 2 to u is (u − 2)² / 16.
    expect(valuer.value(a)).toBeCloseTo((0.25 * 36) / 16, 12);
    expect(valuer.value(b)).toBeCloseTo((0.75 * 49) / 16, 12);
    expect(valuer.value(d)).toBe(0);
    until(4);
    // A quarter of the think time's range has passed without a request.
    expect(valuer.value(a)).toBeCloseTo(((0.25 / 0.75) * 16) / 16, 12);
    until(10);
    expect(valuer.value(a)).toBe(0);
  });

  test("prefetches what follows the last request", () => {
    const { fetch } = onAir("abcdefgh", ribPt.with({ profile }));
    expect(fetch(0.5, "A", "c")).toEqual(["air", 1.5]);
    expect(fetch(3, "A", "b")).toEqual(["cache", 0]);
  });

  test("moves ζ on by a cycle if the awaited item is missed", () => {
    const { client, until, network, jammed } = valued(NextRequestValuer, "abcdefgh", profile, { size: 0 });
    jammed.add(2);
    network.request("A", "/tv/c", undefined, { timeoutMs: 1e5, lifetimeMs: 1e5 });
    until(3);
    expect(client.obtainedSlot).toBe(10);
  });

  const distributions = [
    [{ kind: "triangular", mean: 50, spread: 30 }, (t) => Math.max(0, 1 / 30 - Math.abs(t - 50) / 900)],
    [{ kind: "uniform", min: 10, max: 90 }, (t) => (t >= 10 && t < 90 ? 1 / 80 : 0)],
    [{ kind: "exponential", mean: 25 }, (t) => (t < 0 ? 0 : Math.exp(-t / 25) / 25)],
    [
      { kind: "histogram", edges: [0, 10, 40, 100], weights: [1, 0, 3] },
      (t) => (t < 0 || t >= 100 ? 0 : t < 10 ? 0.025 : t < 40 ? 0 : 0.0125),
    ],
  ] as const;

  function integral(f, from: number, to: number) {
    let sum = 0;
    for (let t = from + 0.01; t < to; t += 0.02) sum += f(t) * 0.02;
    return sum;
  }

  test.each(distributions)("has a closed form that equals the integral for %j", (written, density) => {
    const think = readThinkTime(written);
    for (const elapsed of [-60, -5, 0, 15, 35, 50, 72]) {
      for (const wait of [1, 12, 45, 200]) {
        const area = integral((t) => density(t) * (elapsed + wait - t), elapsed, elapsed + wait);
        expect(expectedWait(think, elapsed, wait)).toBeCloseTo(area / (1 - integral(density, 0, elapsed)), 3);
      }
    }
  });

  test.each(distributions)("draws think times that follow %j", (written, density) => {
    const [think, random] = [readThinkTime(written), new Random(1)];
    const samples = Array.from({ length: 20_000 }, () => think.sample(random));
    for (const limit of [5, 30, 45, 60])
      expect(samples.filter((slots) => slots <= limit).length / 20_000).toBeCloseTo(
        integral(density, 0, limit),
        1.6,
      );
    expect(think.meanSlots).toBeCloseTo(
      integral((t) => t * density(t), 0, 600),
      2,
    );
  });

  test("is exactly 0 before a think time can end and after it must have, so that such items tie", () => {
    const triangle = readThinkTime({ kind: "triangular", mean: 50.1, spread: 30 });
    expect([expectedWait(triangle, -7.3, 27), expectedWait(triangle, 80.2, 100)]).toEqual([0, 0]);
    const fixed = readThinkTime({ kind: "fixed", mean: 5 });
    expect([expectedWait(fixed, 1, 3), expectedWait(fixed, 1, 10), expectedWait(fixed, 5, 10)]).toEqual([
      0, 6, 0,
    ]);
  });
});

test("rib-pt-plus adds the request after next, and a trace of PT", () => {
  const next = { a: { b: 0.5, c: 0.5 }, b: { a: 1 }, c: { a: 0.5, d: 0.5 }, d: { a: 1 } };
  const profile = { ...liking("abcd"), next, think: { kind: "fixed", mean: 1 } };
  const { valuer, client, fetch } = valued(TwoRequestValuer, "bacdefgh", profile, { size: 0 });
  expect(fetch(0.5, "A", "a")).toEqual(["air", 0.5]);
  const shares = [4 / 9, 2 / 9, 2 / 9, 1 / 9];
  expect([a, b, c, d].map((item) => client.profile.share(item))).toEqual(
    shares.map((share) => expect.closeTo(share, 7)),
  );
  // Now is ζ = 1, and t₂ = 1 + 2 × 1 + 0.5. a comes at 9, b at 8, c at 2 and d at 3.
  expect(valuer.value(a)).toBeCloseTo(0.75 * (9 - 3.5) + 1e-6 * (4 / 9) * 8, 10);
  expect(valuer.value(b)).toBeCloseTo(0.5 * (8 - 2) + 1e-6 * (2 / 9) * 7, 10);
  expect(valuer.value(d)).toBeCloseTo(1e-6 * (1 / 9) * 2, 10);
});
