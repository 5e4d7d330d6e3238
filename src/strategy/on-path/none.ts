import { defineStrategy, type Strategy } from "../../forwarder/strategy.js";

export const none: Strategy = defineStrategy({
  name: "none",
  description: "Caches nothing.",
  onData: (router, pending, data) => router.reply(pending, data),
});
