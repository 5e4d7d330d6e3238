import { defineStrategy, type Strategy } from "../../forwarder/strategy.js";

export const bestRoute: Strategy = defineStrategy({
  name: "best-route",
  description: "The defaults: forwards to the cheapest next hop, and caches everything.",
});
