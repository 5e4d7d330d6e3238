import type { Strategy } from "../../forwarder/strategy.js";
import { type BroadcastOptions, defineBroadcastStrategy } from "./define.js";
import type { Client } from "./valuer.js";

export function pixValue({ profile, programme }: Client, item: number): number {
  return profile.access(item) * programme.periodSlots(item);
}

/** Acharya, Alonso, Franklin and Zdonik, "Broadcast Disks: Data Management for Asymmetric Communication Environments". */
export const pix: Strategy<BroadcastOptions> = defineBroadcastStrategy({
  name: "pix",
  description: "Broadcast: keeps the items of greatest access probability times period.",
  valuer: (client) => ({ value: (item) => pixValue(client, item) }),
});
