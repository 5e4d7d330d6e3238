import { defineStrategy, type Strategy } from "../../forwarder/strategy.js";

export const lcd: Strategy = defineStrategy({
  name: "lcd",
  description: "Leave Copy Down: only the first caching router below the serving node stores the Data.",
  fields: { placed: "bool" },
  onData(router, pending, data) {
    const placed = router.fields(data).placed || router.store.insert(data);
    router.reply(pending, data, { placed });
  },
});
