import { defineStrategy, type Strategy } from "../../forwarder/strategy.js";

export const edge: Strategy = defineStrategy({
  name: "edge",
  description: "Only the consumer's first router stores the Data.",
  onData(router, pending, data) {
    if (pending.inRecords.some(({ face }) => face.role === "host")) router.store.insert(data);
    router.reply(pending, data);
  },
});
