import type { Router } from "./router.js";
import type { Hooks } from "./strategy.js";

function ignore(): undefined {}

/** Best route, and cache everything. `onRetransmit` defaults to each strategy's own `onMiss`. */
export const defaultHooks: Omit<Hooks<Router>, "onRetransmit"> = {
  onStart: ignore,
  onHit: (router, pending, data) => router.reply(pending, data),
  onMiss: (router, pending) => router.forward(pending),
  onJoin: ignore,
  onNotice: ignore,
  onData(router, pending, data) {
    router.store.insert(data);
    router.reply(pending, data);
  },
  onUnsolicited: ignore,
  onNack(router, pending, nack, face) {
    // Trying the other next hops first turns a request into a depth-first search, which finds a way round a
    // failed link whenever there is one. The dead nonce list keeps it from visiting a router twice.
    const sent = pending.outRecord(face)?.interest ?? nack.interest;
    const source = pending.inRecords.find((record) => record.interest.nonce === sent.nonce);
    const other = router.bestHop(pending, source?.face);
    if (other && !pending.outRecord(other)) {
      router.forwardTo(pending, other, {
        interest: source?.interest,
        v: sent.v,
        fields: router.fields(sent),
      });
    } else if (!pending.awaitsAnswer) router.reject(pending);
  },
  onExpire: ignore,
  onEvict: ignore,
  onTrailLost: ignore,
  onFaceDown: ignore,
  onFaceUp: ignore,
  onRoutesChanged: ignore,
};
