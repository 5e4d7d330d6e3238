import { defineStrategy, type Strategy } from "../../forwarder/strategy.js";

export const multicast: Strategy = defineStrategy({
  name: "multicast",
  description: "Forwards to every next hop, and caches everything.",
  onMiss(router, pending) {
    const hops = router.nextHops(pending.name).filter(({ face }) => face.up && face !== pending.face);
    const sent = hops.filter(({ face }) => router.forwardTo(pending, face));
    // With nowhere to send it, `forward` gives up in the usual way.
    if (sent.length === 0) router.forward(pending);
  },
});
