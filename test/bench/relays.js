// A process that stands between a consumer and a producer on loopback, and reports its CPU time when asked.

import { createSocket } from "node:dgram";
import { once } from "node:events";
import { cpuSeconds } from "./cpu.js";

const HOST = "127.0.0.1";

/** With the same large buffers and synchronous lookup as the daemon's. */
export async function loopbackSocket() {
  const lookup = (address, _options, found) => found(null, address, 4);
  const socket = createSocket({ type: "udp4", lookup, recvBufferSize: 4 << 20, sendBufferSize: 4 << 20 });
  const listening = once(socket, "listening");
  socket.bind(0, HOST);
  await listening;
  return socket;
}

async function daemonPort(producer, cache) {
  const { startDaemon } = await import("crumbnet/udp");
  const routes = [{ prefix: "/bench", via: `${HOST}:${producer}` }];
  const daemon = await startDaemon({ listen: `${HOST}:0`, routes, cache });
  return Number(daemon.address.split(":")[1]);
}

/** Each returns the port at which it hears the consumer. */
const RELAYS = {
  async bare(consumer, producer) {
    const socket = await loopbackSocket();
    socket.on("message", (datagram, { port }) =>
      socket.send(datagram, port === producer ? consumer : producer, HOST),
    );
    return socket.address().port;
  },
  crumbnet: (_consumer, producer) => daemonPort(producer, {}),
  storeless: (_consumer, producer) => daemonPort(producer, { size: 0 }),
  async ndnts(consumer, producer) {
    const { Forwarder } = await import("@ndn/fw");
    const { L3Face } = await import("@ndn/l3face");
    const { UdpTransport } = await import("@ndn/node-transport");
    const forwarder = Forwarder.create();
    const open = (port) =>
      UdpTransport.connect({
        host: HOST,
        port,
        bind: { address: HOST },
        recvBufferSize: 4 << 20,
        sendBufferSize: 4 << 20,
      });
    const [down, up] = [await open(consumer), await open(producer)];
    forwarder.addFace(new L3Face(down));
    forwarder.addFace(new L3Face(up)).addRoute("/bench", false);
    return down.laddr.port;
  },
};

if (process.argv[2] === "relay") {
  const [kind, consumer, producer] = process.argv.slice(3);
  process.on("message", () => process.send(cpuSeconds()));
  process.on("disconnect", () => process.exit());
  process.send(await RELAYS[kind](Number(consumer), Number(producer)));
}
