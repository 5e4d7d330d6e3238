// Builds a binary tree, fetches a name, watches CCD's packets and reads the routers' tables.
import { ccd, Network, tree } from "crumbnet";

const network = new Network({
  topology: tree({ levels: 4, linkDelay: "2ms", originDelay: "10ms" }),
  strategy: ccd,
});

// Each hit moves the copy one hop towards r8.
for (let i = 0; i < 4; i++) network.fetch("r8", "/video/intro");
network.advance("1s");

network.on("transmit", ({ from, to, packet }) => {
  const flags = packet.type === "interest" ? ` returnedflag=${packet.returnedflag} v=${packet.v}` : "";
  console.log(`${from} > ${to}: ${packet.type}${flags}`);
});

// r2 knows that the copy is as near as the origin, so it sends r10's Interest down to it.
const { delayMs, data } = network.fetch("r10", "/video/intro");
console.log(`${delayMs} ms, from ${data.fromCache ? "a cache" : "the origin"}`);
console.table(network.router("r2").dump().breadcrumbs);
