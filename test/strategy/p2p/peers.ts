import { Producer } from "../../../src/app/producer.js";
import { Network } from "../../../src/emulator/network.js";
import { kindOf } from "../../../src/forwarder/counters.js";
import { Name } from "../../../src/packet/name.js";
import { makeData } from "../../../src/packet/packets.js";
import { packRelations } from "../../../src/strategy/p2p/web/fields.js";
import { graph } from "../../../src/topology/drawn.js";

/** Peers with no origin and no routes, on links of 10 ms. */
export function peers(links: string[], strategy, options = {}, topology = {}) {
  const network = new Network({
    topology: graph({ links, linkDelay: "10ms", ...topology }),
    origins: [],
    strategy,
    cache: { size: 100 },
    ...options,
  });
  return watched(network);
}

/** Adds ways to look at what crosses the links between routers, and at the stores. */
export function watched(network: Network) {
  const log: { kind: string; link: string; name: string }[] = [];
  network.on("transmit", ({ from, to, packet }) => {
    if (!`${from}${to}`.includes("@"))
      log.push({ kind: kindOf(packet), link: `${from}>${to}`, name: packet.name.uri });
  });
  return {
    network,
    log,
    /** The links that packets of these kinds crossed, in order. */
    crossed: (kinds: string, name?: string) =>
      log
        .filter((line) => kinds.split(" ").includes(line.kind) && (!name || line.name === name))
        .map(({ link }) => link),
    holders: (name: string) =>
      network.routers.filter(({ store }) => store.has(Name.from(name))).map(({ id }) => id),
    stored: (node: string) => [...network.router(node).store.entries()].map(({ data }) => data.name.uri),
    /** Gives a peer saved files: each name with its relations, and its size if that is not 1,000 bytes. */
    save(node: string, files: Record<string, object>) {
      const { host, router, face } = network.addHost("saved", { node }, (port) => new Producer(port));
      host.serve(Name.root, ({ name }) => {
        const { bytes = 1000, ...relations }: any = files[name.uri];
        return makeData(name, { virtualBytes: bytes, attachment: packRelations(relations) });
      });
      for (const uri of Object.keys(files)) router.addRoute(uri, face);
    },
  };
}
