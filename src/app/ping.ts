import type { Name } from "../packet/name.js";
import { type Data, type Interest, makeData } from "../packet/packets.js";

/** NDN's keyword type keeps these names apart from any file's. */
const PING = { type: 32, value: Buffer.from("ping") };

/** Pings of `prefix` are named below this. */
export function pingPrefix(prefix: Name): Name {
  return prefix.append(PING);
}

/** The answer is never fresh, so no store can give it in the producer's place. */
export function answerPing(interest: Interest, hopCount: number): Data {
  return makeData(interest.name, { hopCount });
}
