import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Window } from "../../src/app/window.js";
import { defineWorkload, loadScenario, type Outcome, Random, runScenario, z } from "../../src/index.js";
import { runTestbed } from "../../src/testbed/run.js";
import { watchInvariants } from "../../src/testing/index.js";
import { drawBytes, readSizes } from "../../src/workload/sizes.js";
import { scratch } from "../support/cli.js";

/** consumer - r1 - r2 - origin, 5 ms each: a round trip takes 30 ms. */
const LINE = { kind: "line", routers: 2, linkDelay: "5ms", originDelay: "5ms" };
const cut = (from: string, to: string) => [
  { at: from, kind: "link-down", link: ["r1", "r2"], silent: true },
  { at: to, kind: "link-up", link: ["r1", "r2"] },
];

/** Runs a workload on the line, and lists the consumers' Interests as NAME@TIME. */
async function play(workload: unknown, more: object = {}) {
  const scenario = await loadScenario({
    topology: LINE,
    strategy: "none",
    duration: "1s",
    workload,
    ...more,
  });
  const sent: string[] = [];
  const outcomes: Outcome[] = [];
  const [result] = runScenario(scenario, {
    onOutcome: (outcome) => outcomes.push(outcome),
    onNetwork(network) {
      for (const { port } of network.consumers) {
        const send = port.send.bind(port);
        port.send = (packet) => {
          if (packet.type === "interest")
            sent.push(`${packet.name.uri.replace("/content/", "")}@${network.nowMs}`);
          send(packet);
        };
      }
    },
  });
  const timesMs = sent.map((line) => Number(line.split("@")[1]));
  const sizes = outcomes.map(({ data }) => data?.virtualBytes);
  return { ...result!, sent, timesMs, outcomes, sizes, said: result!.notices.join("\n") };
}

/** Asks for one content as it starts. */
function once(sizeBytes?: number, heard: Outcome[] = []) {
  return defineWorkload({
    name: "once",
    start: (_, demand) => demand.request(0, "/content/x", (outcome) => heard.push(outcome), { sizeBytes }),
  });
}

function traceOf(text: string) {
  return { kind: "trace", file: join(scratch({ "trace.csv": text }), "trace.csv") };
}

describe("sequence", () => {
  const sequence = (options: object, more?: object) => play({ kind: "sequence", ...options }, more);

  test("asks for one number in each slot, from its start to its stop", async () => {
    const { sent, satisfied } = await sequence({ rate: 10, start: "250ms", stop: "550ms" });
    expect([sent, satisfied]).toEqual([["0@250", "1@350", "2@450"], 3]);
    expect((await sequence({ rate: 30, count: 2 })).requests).toBe(2);
    expect((await sequence({ rate: 70 })).requests).toBe(70);
  });

  test("a number that timed out takes the next slot, the lowest first", async () => {
    const { sent } = await sequence(
      { rate: 5, timeout: "250ms", stop: "1.3s" },
      { faults: cut("100ms", "700ms"), duration: "2s" },
    );
    expect(sent).toEqual(["0@0", "1@200", "2@400", "1@600", "2@800", "1@1000", "3@1200"]);
  });

  test("retries have no limit, and nothing is sent after the end", async () => {
    const { timesMs, requests, satisfied, retransmissions } = await sequence(
      { rate: 50, timeout: "1ms" },
      { faults: cut("0s", "9s") },
    );
    expect([timesMs.length, timesMs.at(-1), requests, satisfied, retransmissions]).toEqual([
      50, 980, 1, 0, 49,
    ]);
  });

  test.each([
    ["poisson", 1, Number.POSITIVE_INFINITY],
    ["uniform", 1 / Math.sqrt(3), 2],
  ])(
    "%s gaps have their mean and their spread",
    { tags: "full" },
    async (arrivals, deviationMs, longestMs) => {
      const { timesMs } = await sequence({ rate: 1000, arrivals });
      const gaps = timesMs.slice(1).map((ms, i) => ms - timesMs[i]!);
      const spread = Math.sqrt(gaps.reduce((sum, ms) => sum + (ms - 1) ** 2, 0) / gaps.length);
      expect(Math.abs(gaps.length - 1000)).toBeLessThan(100);
      expect(Math.abs(spread / deviationMs - 1)).toBeLessThan(0.15);
      expect(Math.max(...gaps)).toBeLessThan(longestMs);
    },
  );

  test.each([
    [2, [0, 0, 30, 30, 60, 60]],
    ["aimd", [0, 30, 30, 60, 60, 60, 60]],
  ])("a window of %s", async (window, timesMs) => {
    expect((await sequence({ window, stop: "70ms" })).timesMs).toEqual(timesMs);
  });

  test.each([
    ["aimd", 8],
    ["cubic", 13],
  ])("a lost window of 16 shrinks once under %s", async (window, left) => {
    const { sent } = await sequence(
      { window, timeout: "100ms", stop: "230ms" },
      { faults: cut("121ms", "150ms") },
    );
    expect(sent.filter((line) => line.endsWith("@220"))).toEqual(
      Array.from({ length: left }, (_, i) => `${15 + i}@220`),
    );
  });

  test("after a loss AIMD gains one in a round trip, and CUBIC regains its size after K seconds", () => {
    const after = (cubic: boolean, answers: number, nowMs: number) => {
      const window = new Window({ first: 16, least: 1, most: 1000, decrease: 0.8, cubic });
      window.shrink(0);
      for (let i = 0; i < answers; i++) window.grow(nowMs);
      return window.size;
    };
    expect(after(false, 13, 0)).toBeCloseTo(13.8, 1);
    expect(
      [after(true, 500, 0), after(true, 500, 2000), after(true, 500, 4000)].map((size) => size.toFixed(1)),
    ).toEqual(["12.8", "16.0", "19.2"]);
  });

  test("a window that nothing holds back is limited, and says so", { tags: "full" }, async () => {
    const { said, timesMs } = await sequence({ window: "aimd", stop: "340ms" });
    expect(timesMs.filter((ms) => ms === 330)).toHaveLength(1024);
    expect(said).toMatch(/reached its limit of 1024/);
  });

  test("a window beside its producer is refused, since time would never pass", async () => {
    await expect(
      sequence({ window: 4, consumers: ["r1"] }, { topology: { ...LINE, originDelay: "0ms" } }),
    ).rejects.toThrow(/answered at once/);
  });
});

describe("start and stop", () => {
  test("move a Poisson workload whole, and cut it", async () => {
    const plain = await play({ rate: 50, contents: 1e6 });
    const late = await play({ rate: 50, contents: 1e6, start: "300ms", stop: "800ms" });
    const expected = plain.timesMs.filter((ms) => ms < 500).map((ms) => expect.closeTo(ms + 300, 6));
    expect(late.timesMs).toEqual(expected);
  });

  test("move a trace, and the end of its run", async () => {
    const { sent } = await play({ ...traceOf("time,id\n0,a\n2,b\n"), start: "5s" }, { duration: undefined });
    expect(sent).toEqual(["a@5000", "b@7000"]);
  });

  test("hold back a request that is made at once", async () => {
    expect((await play({ kind: once(), start: "40ms" })).sent).toEqual(["x@40"]);
    const never = await play({ kind: once(), start: "2s" });
    expect([never.sent, never.said]).toEqual([[], expect.stringMatching(/starts after the run has ended/)]);
  });

  test("leave a workload its own options of those names", async () => {
    const kind = defineWorkload({
      name: "own",
      options: { start: z.number().default(1), stop: z.string(), chunks: z.number() },
      start: ({ start, stop, chunks }, demand) => demand.request(0, `/content/${start}${stop}${chunks}`),
    });
    expect((await play({ kind, start: 0.5, stop: "0s", chunks: 3 })).sent).toEqual(["0.50s3@0"]);
    expect((await play({ kind, start: "9ms", stop: "0s", chunks: 3 })).sent).toEqual(["10s3@9"]);
  });

  test.each(["broadcast-zipf", "broadcast-correlated"])("hold for %s", async (kind) => {
    const own = kind === "broadcast-zipf" ? { chance: 0.5 } : { end: 1 };
    const workload = { kind, items: 10, slot: "1ms", ...own, start: "500ms", stop: "900ms" };
    const times = (await play(workload, { strategy: "lce" })).outcomes.map(({ issuedAtMs }) => issuedAtMs);
    expect([
      new Set(times).size === times.length,
      Math.min(...times) >= 500,
      Math.max(...times) < 900,
      times.length > 2,
    ]).toEqual([true, true, true, true]);
  });
});

describe("chunks", () => {
  test("go through the window, and the content ends with the last", async () => {
    const heard: Outcome[] = [];
    const run = await play({ kind: once(undefined, heard), chunks: 5, window: 2, payload: 900, stop: "1ms" });
    expect(run.sent).toEqual(["x/0@0", "x/1@0", "x/2@30", "x/3@30", "x/4@60"]);
    expect(heard.map(({ name, delayMs }) => [name.uri, delayMs])).toEqual([["/content/x", 90]]);
    expect([run.requests, run.meanDelayMs]).toEqual([5, 30]);
    expect(run.details).toMatchObject({ contentsCompleted: 1, meanCompletionMs: 90, goodputBps: 400_000 });
  });

  test.each([
    [{ chunks: "auto", sizes: 2500 }, undefined, [1000, 1000, 500]],
    [{ chunks: "auto" }, 2001, [1000, 1000, 1]],
    [{ chunks: "auto" }, 0, [0]],
    [{ chunks: 3, sizes: "100B" }, undefined, [33, 34, 33]],
    [{ chunks: 2, sizes: "fixed" }, undefined, [1000, 1000]],
    [{ chunks: 2 }, 10, [5, 5]],
    [{ sizes: "5kB" }, undefined, [5000]],
  ])("%j cuts a content that names the size %s into %j", async (keys, named, sizes) => {
    const run = await play({ kind: once(named), payload: 1000, ...keys });
    expect([run.sizes, run.said]).toEqual([sizes, ""]);
  });

  test("take their sizes from a trace, and say what is ignored or missing", async () => {
    const run = await play({ ...traceOf("time,id,size\n0,a,1500\n"), chunks: "auto", sizes: 7 });
    expect([run.sizes, run.said]).toEqual([[1024, 476], expect.stringMatching(/in place of workload.sizes/)]);
    expect((await play({ kind: once(), chunks: "auto" })).said).toMatch(/each content is one chunk/);
  });

  test("a lost one is asked for again, and one that never comes fails its content once", async () => {
    const workload = { chunks: 4, window: 2, timeout: "100ms" };
    const mended = await play({ kind: once(), ...workload }, { faults: cut("31ms", "60ms") });
    expect(mended.details).toMatchObject({ contentsCompleted: 1, meanCompletionMs: 160 });
    const heard: Outcome[] = [];
    const lost = await play(
      { kind: once(undefined, heard), ...workload, retries: 0 },
      { faults: cut("0s", "9s") },
    );
    expect([lost.sent, heard.map(({ failure }) => failure)]).toEqual([["x/0@0", "x/1@0"], ["timeout"]]);
    expect(lost.details).toMatchObject({ contentRequests: 1, contentsCompleted: 0, goodputBps: null });
    expect(lost.said).toMatch(/1 of 1 contents lack a chunk/);
  });

  test("contents of the warm-up are not measured, and all workloads count together", async () => {
    const workload = ["0s", "1.1s", "1.2s"].map((start) => ({ kind: once(), chunks: 2, start }));
    expect((await play(workload, { warmup: "1s" })).details).toMatchObject({ contentRequests: 2 });
  });

  test("a share of the catalogue counts chunks", async () => {
    const workload = { contents: 100, chunks: 20 };
    const { network } = await loadScenario({
      topology: LINE,
      workload,
      cache: { size: "5%" },
      duration: "1s",
    });
    expect(network.cache?.size).toBe(100);
  });

  test("a content has one size, whoever asks for it", async () => {
    const workload = { contents: 5, rate: 30, sizes: "lognormal" };
    const { outcomes } = await play([workload, workload]);
    expect(new Set(outcomes.map(({ name, data }) => `${name} ${data?.virtualBytes}`)).size).toBe(5);
    expect(new Set(outcomes.map(({ data }) => data?.virtualBytes)).size).toBe(5);
  });

  test.each([
    [{ kind: "lognormal", sigma: 0.5 }, 1000 * Math.exp(-0.125)],
    [{ kind: "pareto", shape: 3 }, (2000 / 3) * Math.cbrt(2)],
  ])("%j has its mean and its median, and stops at its max", (law, median) => {
    const random = new Random(1);
    const draw = (sizes: ReturnType<typeof readSizes>) =>
      Array.from({ length: 20_000 }, () => drawBytes(sizes, random)).sort((a, b) => a - b);
    const bytes = draw(readSizes(law, 1000));
    expect(Math.abs(bytes.reduce((sum, size) => sum + size) / 20_000 - 1000)).toBeLessThan(15);
    expect(Math.abs(bytes[10_000]! - median)).toBeLessThan(15);
    expect(draw(readSizes({ ...law, max: "2kB" }, 1000)).at(-1)).toBe(2000);
  });

  const keepInvariants = (numRuns: number) =>
    fc.assert(
      fc.asyncProperty(
        fc.record({
          strategy: fc.constantFrom("cls", "ccd", "ccd-plus"),
          seed: fc.nat(),
          size: fc.integer({ min: 1, max: 12 }),
          levels: fc.integer({ min: 2, max: 4 }),
          chunks: fc.constantFrom(2, 5, "auto"),
          window: fc.constantFrom(1, 3, "aimd", "cubic"),
        }),
        async ({ strategy, seed, size, levels, ...keys }) => {
          const sizes = { kind: "pareto", mean: "4kB", max: "12kB" };
          const workload = { contents: 4, rate: 40, sizes, ...keys };
          const topology = { kind: "tree", levels };
          const scenario = await loadScenario({
            topology,
            strategy,
            seed,
            cache: { size },
            workload,
            duration: "200ms",
          });
          let watch: ReturnType<typeof watchInvariants> | undefined;
          const [run] = runScenario(scenario, { onNetwork: (network) => (watch = watchInvariants(network)) });
          expect(watch?.violations()).toEqual([]);
          expect(run?.details.contentsCompleted).toBe(run?.details.contentRequests);
        },
      ),
      { numRuns, seed: numRuns },
    );
  test("the trail schemes keep their invariants chunk by chunk", () => keepInvariants(3));
  test("the same, in many more cases", { tags: "full" }, () => keepInvariants(100));
});

describe("retransmissions get a notice", () => {
  const slow = { topology: { ...LINE, bandwidth: "100kbps" }, duration: "20s" };

  test("when the lifetime is too short for the links", async () => {
    const { said } = await play({ kind: once(100_000) }, slow);
    expect(said).toMatch(/lifetime of 4s is too short.*100,000 bytes.*at least 24s.*workload.chunks/);
    const cured = await play({ kind: once(100_000), chunks: "auto", timeout: "rtt" }, slow);
    expect([cured.details.contentsCompleted, cured.said]).toEqual([1, ""]);
  });

  test("when the lifetime is too short for the queues", async () => {
    const { said } = await play({ kind: once(), chunks: 40, window: 40, lifetime: "500ms" }, slow);
    expect(said).toMatch(/lifetime of 500ms is too short for the waits/);
  });

  test("when they are needless", async () => {
    expect((await play({ timeout: "20ms" })).said).toMatch(/needless: the timeout is 20ms.*at least 30ms/);
    const jittery = { topology: { ...LINE, jitter: "20ms" }, duration: "10s" };
    expect((await play({ timeout: "100ms" }, jittery)).said).toMatch(/needless.*came after the timeout/);
  });

  test("when they are a storm, which timeout: rtt ends", async () => {
    const workload = { contents: 1e6, rate: 8 };
    const fixed = await play({ ...workload, timeout: "400ms" }, slow);
    expect(fixed.said).toMatch(/storm.*Set workload.timeout to rtt/);
    const measured = await play({ ...workload, timeout: "rtt" }, slow);
    expect([measured.satisfied, measured.said]).toEqual([measured.requests, ""]);
  });

  test("but not when they make up for loss", async () => {
    const lossy = { topology: { ...LINE, bandwidth: "10Mbps", loss: 0.05, duplicate: 0.1 }, duration: "10s" };
    const { retransmissions, said } = await play({}, lossy);
    expect([retransmissions > 15, said]).toEqual([true, ""]);
  });
});

test.each([
  [{ start: "2s", stop: "1s" }, "workload.stop: must come after the start, which is at 2s"],
  [{ kind: "sequence", window: 0 }, "workload.window: must be aimd, cubic or a whole number from 1"],
  [{ kind: "sequence", window: 2, rate: 1 }, "workload.rate: cannot go with a window"],
  [{ kind: "sequence", maxWindow: 2 }, "workload.maxWindow: needs window"],
  [{ kind: "sequence", chunks: 2 }, "paces its own retries"],
  [{ kind: "broadcast-correlated", start: 0 }, "workload.start: must be more than 0"],
  [{ kind: "broadcast-zipf", chunks: 2 }, "workload.chunks: cannot be set for broadcast-zipf"],
  [{ chunks: 2, window: 0 }, "workload.window: must be aimd"],
  [{ window: 2 }, "workload.window: needs chunks"],
  [{ chunks: 1.5 }, "workload.chunks: must be auto or a whole number"],
  [{ chunks: "auto", payload: 0 }, "workload.payload: must be more than 0"],
  [{ sizes: "paretto" }, 'did you mean "pareto"'],
  [{ sizes: { kind: "pareto", max: 10 } }, "above its max"],
  [[{ chunks: 2 }, { chunks: 3 }], "give this one its own prefix"],
  [{ timeout: "rrt" }, "it may also be rtt"],
])("%j is refused", async (workload, cause) => {
  await expect(play(workload)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(cause),
  });
});

test("daemons serve the same requests as the emulator", { tags: "full" }, async () => {
  // On a stalled machine a consumer would ask again, which the emulator's never does.
  const patient = { timeout: "1min", lifetime: "1min" };
  const workload = [
    { kind: "sequence", prefix: "/rate", rate: 20, start: "200ms", stop: "700ms", ...patient },
    { kind: "sequence", prefix: "/window", window: "aimd", count: 7, ...patient },
    { prefix: "/chunks", chunks: "auto", sizes: { kind: "lognormal", mean: "4kB" }, ...patient },
    { kind: "shot-noise", prefix: "/shots", volume: 2, lifespan: "1s", timeout: "rtt" },
  ];
  const scenario = await loadScenario({ topology: LINE, workload, duration: "3s" });
  const [[real], [emulated]] = [await runTestbed(scenario), runScenario(scenario)];
  const answered = (run: typeof real) => [
    run?.details.contentsCompleted,
    run?.prefixes.map(({ satisfied }) => satisfied),
  ];
  expect(answered(real)).toEqual(answered(emulated));
  expect(emulated?.prefixes.map(({ satisfied }) => satisfied > 6)).toEqual([true, true, true, true]);
});
