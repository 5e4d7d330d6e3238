// A server, a caching router and two fetches, all in one process: node examples/udp/cache.js

import { Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { lce } from "crumbnet";
import { fetchTo, serve, startDaemon } from "crumbnet/udp";

const server = await serve("/example", fileURLToPath(import.meta.url), { listen: "127.0.0.1:0" });
const daemon = await startDaemon({ listen: "127.0.0.1:0", strategy: lce });
await daemon.addRoute("/example", server.address, { role: "host" });

for (const time of ["first", "second"]) {
  const nowhere = new Writable({ write: (_bytes, _encoding, done) => done() });
  const { sizeBytes, segmentsFromCache } = await fetchTo("/example", nowhere, { via: daemon.address });
  console.log(`${time} fetch: ${sizeBytes} bytes, ${segmentsFromCache} segments from the cache`);
}

await Promise.all([daemon.close(), server.close()]);
