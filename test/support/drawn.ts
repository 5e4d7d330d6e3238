import { Network } from "../../src/emulator/network.js";
import { describePacket } from "../../src/testing/history.js";
import { graph } from "../../src/topology/drawn.js";

/** A network of chains such as "A-B-C", with the origin at A. Any router can fetch. */
export function drawn(links: string[], strategy, options: any = {}) {
  const network = new Network({ topology: graph({ links, producers: ["A"] }), strategy, ...options });
  let packets: string[] = [];
  network.on("transmit", ({ from, to, packet }) => {
    const short = (id: string) => id.replace(/^producer@.*/, "origin").replace(/^consumer@.*/, "user");
    packets.push(`${short(from)}>${short(to)} ${describePacket(packet).replace(" /x", "")}`);
  });
  return {
    network,
    /** Fetches a name, and returns every packet that this caused. */
    fetch(node: string, name = "/x", request = {}) {
      packets = [];
      network.fetch(node, name, request);
      return packets;
    },
    holders: (name = "/x") =>
      network.routers.filter((router) => router.dump().store.includes(name)).map(({ id }) => id),
    /** Each router's entries for a name, as (in, Hsrc, out, Hcache). */
    entries(name = "/x") {
      const all = network.routers.map((router) => {
        const rows = router.dump().breadcrumbs.filter((row) => row.name === name);
        const text = rows.map(
          (row) => `(${row.in?.replace(/^producer@.*/, "origin")}, ${row.hsrc}, ${row.out}, ${row.hcache})`,
        );
        return [router.id, text.sort().join(" ")];
      });
      return Object.fromEntries(all.filter(([, text]) => text !== ""));
    },
  };
}
