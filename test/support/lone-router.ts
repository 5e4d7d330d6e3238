import { VirtualClock } from "../../src/emulator/virtual-clock.js";
import { Forwarder } from "../../src/forwarder/forwarder.js";
import { makeData, makeInterest, makeNack } from "../../src/packet/packets.js";
import { Random } from "../../src/runtime/random.js";
import { bestRoute } from "../../src/strategy/on-path/best-route.js";
import { describePacket } from "../../src/testing/history.js";

/** One forwarder whose faces end in the test. `up1`, `up2` and `up3` are the next hops of /a, in that order. */
export function loneRouter({ upstreams = 1, ...options }: any = {}) {
  const clock = new VirtualClock();
  const forwarder = new Forwarder({ id: "R", clock, random: new Random(1), strategy: bestRoute, ...options });
  const faces: Record<string, any> = {};
  const last: Record<string, any> = {};
  let log: string[] = [];
  let nonces = 100;
  const face = (label: string, more = {}) => {
    const send = (packet) => {
      last[label] = packet;
      log.push(`${label}: ${describePacket(packet).replace(" (F, 1)", "")}`);
    };
    faces[label] ??= forwarder.addFace({ label, send, ...more });
    return faces[label];
  };
  for (let i = 1; i <= upstreams; i++) forwarder.addRoute("/a", face(`up${i}`), i);
  /** What the forwarder has sent since the last call. */
  const sent = () => {
    const lines = log;
    log = [];
    return lines;
  };
  const deliver = (label: string, packet) => {
    forwarder.receive(face(label), packet);
    return sent();
  };
  return {
    forwarder,
    clock,
    face,
    last,
    sent,
    deliver,
    interest: (label: string, name: string, init = {}) =>
      deliver(label, makeInterest(name, { nonce: nonces++, ...init })),
    data: (label: string, name: string, init = {}) => deliver(label, makeData(name, init)),
    nack: (label: string, reason: any) => deliver(label, makeNack(last[label], reason)),
    wait: (ms: number) => clock.runUntil(clock.now() + ms),
  };
}
