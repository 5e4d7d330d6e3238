import { describe, expect, test } from "vitest";
import { readSite } from "../../src/input/web/folder.js";
import { nameOfPath, relationsIn } from "../../src/input/web/site.js";
import { MAX_PACKET_BYTES } from "../../src/packet/limits.js";
import { Name } from "../../src/packet/name.js";
import { wireSize } from "../../src/packet/size.js";
import { parseOptions } from "../../src/runtime/options.js";
import { Random } from "../../src/runtime/random.js";
import { active } from "../../src/strategy/p2p/web/strategies.js";
import { shareOf } from "../../src/workload/regions.js";
import { PushMeter } from "../../src/workload/web/push-meter.js";
import { syntheticOptions, syntheticSite } from "../../src/workload/web/synthetic-site.js";
import { peers } from "../strategy/p2p/peers.js";
import { crumbnet, scratch } from "../support/cli.js";
import { run } from "../support/runs.js";

/** The ends of a chain of five share a site's pages, and each asks for one of the other's. */
function browse(files, workload = {}) {
  return run({
    topology: { kind: "graph", links: ["A-B-C-D-E"], linkDelay: "10ms" },
    strategy: ["expiring", "active"],
    cache: { bytes: "10MB" },
    workload: { kind: "web-site", folder: scratch(files), consumers: ["A", "E"], copies: 0, ...workload },
    duration: "30s",
  });
}

test("the paper's experiment gives the ratios of an independent request-level model, and its verdicts", {
  tags: "full",
}, () => {
  const { claims, figures } = JSON.parse(crumbnet(["reproduce", "web", "--quick", "--json"]).stdout);
  expect([claims[1].verdict, claims[3].holds, claims[4].holds]).toEqual(["holds", false, false]);
  for (const { series } of figures.slice(0, 2)) {
    for (const [i, ratio] of [1, 0.72, 0.985, 0.71].entries()) {
      for (const [size, { mean }] of series[i].values.entries()) {
        expect(Math.abs(mean / series[0].values[size].mean - ratio)).toBeLessThan(0.08);
      }
    }
  }
  const [baseline, , distributed] = figures[0].series.map(({ values }) => values[0].mean);
  expect(Math.abs(baseline - 360)).toBeLessThan(20);
  expect(Math.abs(distributed / baseline - 0.985)).toBeLessThan(0.01);
});

describe("two peers that ask for each other's only page every 400 s", () => {
  const timed = (interval: string) =>
    run({
      topology: { kind: "graph", links: ["A-B"], linkDelay: "10ms" },
      strategy: ["expiring", "distributed"],
      cache: { bytes: "10MB" },
      workload: { kind: "web", pages: 2, copies: 0, period: "400s", interval },
      duration: "1600s",
    });

  test("fetch it again once it has expired, which it never does in distributed", async () => {
    const waits = (await timed("400s")).map(({ details }) =>
      [1, 2, 3, 4].map((i) => details[`fetchMs.${i}`]),
    );
    expect(waits).toEqual([
      [40, 0, 40, 0],
      [40, 0, 0, 0],
    ]);
  });

  test("cannot be timed in more than 1,000 parts", () =>
    expect(timed("1s")).rejects.toThrow("workload.interval: cuts the run into 1600 parts"));
});

test("the synthetic site has the paper's sizes and links", () => {
  const { pages, files } = syntheticSite(parseOptions(syntheticOptions, {}), 10, new Random(1));
  const own = new Set(shareOf(pages, 3, 10));
  const links = [...own].flatMap(({ linked }) => linked);
  expect([pages.length, files.length, own.size]).toEqual([4000, 28_000, 400]);
  expect(files.reduce((sum, { bytes }) => sum + bytes, 0) / 480e6).toBeCloseTo(1, 1);
  expect(links).toHaveLength(2000);
  expect(links.filter((page) => own.has(page)).length / links.length).toBeCloseTo(0.8, 1);
});

describe("a saved site", () => {
  test("is timed to the last object that its style sheets need", async () => {
    const page = (id: string) => ({
      [`${id}.html`]: `<link rel=stylesheet href=${id}.css>`,
      [`${id}.css`]: `p { background: url(${id}.png) }`,
      [`${id}.png`]: "x".repeat(971),
    });
    const [plain, pushing] = await browse({ ...page("a"), ...page("b") });
    expect(plain.details).toMatchObject({
      pages: 2,
      completePages: 2,
      pageMs: 320,
      fetchMs: 240,
      pushedBytes: 0,
    });
    expect(pushing.details).toMatchObject({
      pageMs: 160,
      fetchMs: 80,
      pushedBytes: 7992,
      unusedPushedBytes: 0,
    });
  });

  test("with broken HTML, cycles and 10,000 links causes a bounded push", { tags: "full" }, async () => {
    const targets = Array.from({ length: 10_000 }, (_, i) => `p/${i}.html`);
    const links = targets.map((path) => `<a href=/${path}>x`).join("");
    const folder = scratch({
      ...Object.fromEntries(targets.map((path) => [path, "<a href=/a.html><a href=0.html>"])),
      "a.html": `<p <<>></table>\0<link rel=stylesheet href=x.css><a href=a.html>${links}<img src="`,
      "x.css": '@import "y.css";',
      "y.css": '@import "x.css"; {{{',
    });
    const { files, pages } = readSite(folder);
    expect(pages[0].linked).toHaveLength(10_000);
    const nameOf = ({ path }) => nameOfPath(Name.root, path);
    const { network, save, crossed } = peers(["A-B-C-D-E"], active);
    save("E", Object.fromEntries(files.map((file) => [nameOf(file).uri, relationsIn(file, nameOf)])));
    const { data } = network.fetch("A", "/a.html");
    // Two style sheets go all four links, and 62 of the linked pages go one.
    expect(crossed("push")).toHaveLength(2 * 4 + 62);
    expect(wireSize(data!)).toBeLessThan(MAX_PACKET_BYTES);
  });

  test("names the scenario's key when a category is wrong", async () => {
    await expect(browse({ "a.html": "" }, { categories: { news: ["b.html"] } })).rejects.toThrow(
      "workload.categories.news.0: the site has no page",
    );
  });
});

test("pushed bytes count once per link, and as used if a request gets them from there or further on", () => {
  const { network, save } = peers(["A-B-C-D-E", "D-F"], active);
  const meter = new PushMeter(network, 0);
  save("E", {
    "/page": { embedded: ["/a"], linked: ["/next"] },
    "/a": { bytes: 10 },
    "/next": { bytes: 1000 },
  });
  network.fetch("A", "/page");
  expect([meter.pushedBytes, meter.usedBytes]).toEqual([1040, 0]);
  network.fetch("C", "/a");
  expect(meter.usedBytes).toBe(20);
  network.fetch("A", "/a");
  network.fetch("F", "/next");
  expect([meter.pushedBytes, meter.usedBytes]).toEqual([1040, 1040]);
});

test("every page completes over lossy links, the same with and without the codec", {
  tags: "full",
}, async () => {
  const set = { "topology.loss": 0.02, "workload.pages": 200, "workload.follow": 0.5, duration: "5min" };
  const over = (wire: string) =>
    run("web-paper", { strategies: ["active-distributed"], set: { ...set, wire } });
  const [result] = await over("bytes");
  expect(result.details).toMatchObject({ pages: 100, completePages: 100 });
  expect(await over("objects")).toEqual([result]);
});
