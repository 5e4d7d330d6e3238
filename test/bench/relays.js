// A process that stands between a consumer and a producer on loopback, and reports its CPU time and memory when asked.

import { createSocket } from "node:dgram";
import { subscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { binOf } from "./builds.js";
import { cpuSeconds, peakMiB } from "./cpu.js";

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

/** Runs `crumbnet daemon` in this process, whose use of the machine is then the command's. */
async function daemonPort(producer, flags = [], build = "now") {
  const ready = new Promise((resolve) =>
    subscribe("udp.socket", ({ socket }) => socket.once("listening", () => resolve(socket.address().port))),
  );
  const route = `/bench=${flags.includes("--ndn-udp") ? "ndn://" : ""}${HOST}:${producer}`;
  const args = ["daemon", "--listen", `${HOST}:0`, "--route", route, "--no-control", "--log", "error"];
  process.argv.splice(1, Number.POSITIVE_INFINITY, binOf(build), ...args, ...flags);
  // It ends only when the daemon does.
  import(pathToFileURL(binOf(build)));
  const port = await ready;
  // The route is added after the socket.
  await sleep(500);
  return port;
}

/** Each returns the port at which it hears the consumer. */
const RELAYS = {
  async bare(consumer, producer, read) {
    const socket = await loopbackSocket();
    if (read) socket.on("message", read);
    socket.on("message", (datagram, { port }) =>
      socket.send(datagram, port === producer ? consumer : producer, HOST),
    );
    return socket.address().port;
  },
  crumbnet: (_consumer, producer) => daemonPort(producer),
  old: (_consumer, producer) => daemonPort(producer, [], "old"),
  storeless: (_consumer, producer) => daemonPort(producer, ["--set", "cache.size=0"]),
  tlv: (_consumer, producer) => daemonPort(producer, ["--ndn-udp"]),
  /** The bare relay, which also has NDNts read each packet and its name. */
  async ndnts(consumer, producer) {
    const [{ Data, Interest, TT }, { Decoder }] = [await import("@ndn/packet"), await import("@ndn/tlv")];
    const read = (datagram) =>
      Decoder.decode(datagram, datagram[0] === TT.Data ? Data : Interest).name.valueHex;
    return RELAYS.bare(consumer, producer, read);
  },
};

if (process.argv[2] === "relay") {
  const [kind, consumer, producer] = process.argv.slice(3);
  process.on("message", () => process.send({ cpuS: cpuSeconds(), peakMiB: peakMiB() }));
  process.on("disconnect", () => process.exit());
  process.send(await RELAYS[kind](Number(consumer), Number(producer)));
}
