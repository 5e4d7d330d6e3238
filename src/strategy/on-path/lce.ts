import { defineStrategy, type Strategy } from "../../forwarder/strategy.js";

/** Leave Copy Everywhere, which the CCD paper calls simple forwarding. It is what the default hooks do. */
export const lce: Strategy = defineStrategy({
  name: "lce",
  description: "Leave Copy Everywhere: every router stores the returning Data.",
});
