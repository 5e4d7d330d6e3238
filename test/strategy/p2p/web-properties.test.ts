import fc from "fast-check";
import { expect, test } from "vitest";
import { fetchWholePage } from "../../../src/app/page.js";
import { webExtension } from "../../../src/strategy/p2p/web/fields.js";
import { active, activeDistributed } from "../../../src/strategy/p2p/web/strategies.js";
import { connectedGraphs } from "../../../src/testing/arbitraries.js";
import { peers } from "./peers.js";

const FILES = 8;
const some = fc.array(
  fc.nat(FILES - 1).map((i) => `/${i}`),
  { maxLength: 3 },
);
const file = fc.record({
  embedded: some,
  linked: some,
  bytes: fc.nat(20_000),
  savers: fc.array(fc.nat(), { minLength: 1, maxLength: 2 }),
});

test("overlapping fetches of tangled pages all complete, and no file crosses a link twice on one path", () => {
  const property = fc.property(
    fc.constantFrom(active, activeDistributed),
    connectedGraphs().filter(({ links }) => links.length > 0),
    fc.array(file, { minLength: FILES, maxLength: FILES }),
    fc.array(fc.tuple(fc.nat(200), fc.nat(), fc.nat(FILES - 1)), { maxLength: 12, size: "max" }),
    fc.constantFrom(0, 2, 100),
    (strategy, map, files, visits, size) => {
      const links = map.links.map(({ a, b, delayMs }) => `${a}-${b} ${delayMs}ms`);
      const { network, save } = peers(links, strategy, { cache: { size } }, { bandwidth: "10Mbps" });
      const ids = Object.keys(map.stores);
      for (const [index, id] of ids.entries()) {
        const own = files.flatMap(({ savers, ...rest }, i) =>
          savers.some((s) => s % ids.length === index) ? [[`/${i}`, rest]] : [],
        );
        save(id, Object.fromEntries(own));
      }
      const crossings = new Map<string, number>();
      network.on("transmit", ({ from, to, packet }) => {
        const { path, again } = webExtension.read(packet.attachment);
        const count = (link: string, step: number) => {
          const key = `${path} ${packet.name} ${link}`;
          crossings.set(key, (crossings.get(key) ?? 0) + step);
        };
        if (path === 0 || `${from}${to}`.includes("@")) return;
        if (packet.type === "data") count(`${from}>${to}`, 1);
        // The exception: the receiver could not keep the file, and says so.
        else if (again) count(`${to}>${from}`, -1);
      });
      const missing: string[][] = [];
      for (const [atMs, peer, page] of visits) {
        const fetchFile = (name: string, done) =>
          network.request(ids[peer % ids.length], name, ({ data }) =>
            done(data && files[Number(name.slice(1))].embedded),
          );
        network.clock.schedule(atMs, () =>
          fetchWholePage(`/${page}`, fetchFile, (absent) => missing.push(absent)),
        );
      }
      network.advance("20s");
      expect(missing).toEqual(visits.map(() => []));
      expect([...crossings].filter(([, count]) => count > 1)).toEqual([]);
      expect(network.routers.filter(({ pendingCount }) => pendingCount > 0)).toEqual([]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});
