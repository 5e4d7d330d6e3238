import { defineWorkload, duration } from "crumbnet";

/** Every consumer asks once for the same content, at a random time within `within`. */
export const flashCrowd = defineWorkload({
  name: "flash-crowd",
  options: { within: duration().prefault("1s") },
  start({ within }, { clock, consumers, prefix, random, request }) {
    for (const [index, id] of consumers.entries()) {
      clock.schedule(random.stream(id).float() * within, () => request(index, prefix.append("news")));
    }
  },
});
