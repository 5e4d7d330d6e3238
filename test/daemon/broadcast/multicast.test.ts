import { EventEmitter } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { broadcast } from "../../../src/daemon/broadcast/broadcast.js";
import { startDaemon } from "../../../src/daemon/start.js";
import { scratch } from "../../support/cli.js";
import { until } from "../../support/daemons.js";

// No datagram leaves the process: these sockets hand each one to the members of its group.
const sockets: FakeSocket[] = [];

class FakeSocket extends EventEmitter {
  bound = { address: "", port: 0 };
  groups: string[] = [];
  setMulticastTTL = vi.fn();
  setMulticastInterface = vi.fn();
  addMembership = vi.fn((group) => this.groups.push(group));
  constructor(readonly options) {
    super();
    sockets.push(this);
  }
  bind(port, address) {
    this.bound = { address, port: port || 50_000 + sockets.length };
    this.emit("listening");
  }
  send(bytes, port, address) {
    for (const other of sockets)
      if (other.bound.port === port && other.groups.includes(address))
        other.emit("message", bytes, this.bound);
  }
  close(done) {
    this.groups = [];
    done?.();
  }
  address = () => this.bound;
  getSendQueueSize = () => 0;
  setRecvBufferSize() {}
  setSendBufferSize() {}
}

vi.mock("node:dgram", () => ({ createSocket: (options) => new FakeSocket(options) }));

const GROUP = "239.0.0.1:7000";

test("one packet to a group reaches each member that has a face to the broadcaster", async () => {
  const member = async (faces) => {
    const multicast = [{ group: GROUP, interface: "127.0.0.1" }];
    const daemon = await startDaemon({ listen: "127.0.0.1:0", strategy: "pix", faces, multicast });
    onTestFinished(() => daemon.close());
    return daemon.forwarder;
  };
  const faces = [{ address: "127.0.0.1:6364", role: "host" }];
  const [one, two, stranger] = [await member(faces), await member(faces), await member([])];
  const sender = await broadcast("/tv", join(scratch({ news: "Rain later." }), "news"), {
    to: [GROUP],
    slotMs: 2,
    multicastTtl: 0,
  });
  onTestFinished(() => sender.close());
  await until(() => one.store.size === 2 && two.store.size === 2);
  expect(stranger.store.size).toBe(0);
  expect(sockets[1]!.options.reuseAddr).toBe(true);
  expect(sockets[1]!.addMembership).toHaveBeenCalledWith("239.0.0.1", "127.0.0.1");
  expect(sockets.at(-1)!.setMulticastTTL).toHaveBeenCalledWith(0);
  expect(sockets.at(-1)!.setMulticastInterface).toHaveBeenCalledWith("127.0.0.1");
});

test("what a group's socket cannot read is counted as dropped", async () => {
  const daemon = await startDaemon({ listen: "127.0.0.1:0", multicast: [{ group: GROUP }] });
  onTestFinished(() => daemon.close());
  sockets.at(-1)!.emit("message", Buffer.from([0xff, 0xff]), { address: "127.0.0.1", port: 6364 });
  expect(daemon.incidents.drops).toEqual({ malformed: 1 });
});

test("a group must be a multicast address", async () => {
  await expect(startDaemon({ multicast: [{ group: "127.0.0.1:7000" }] })).rejects.toThrow(
    "is not a multicast group",
  );
});
