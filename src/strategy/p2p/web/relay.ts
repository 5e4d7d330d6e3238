import type { Face } from "../../../forwarder/face.js";
import type { Pending } from "../../../forwarder/router.js";
import type { Data } from "../../../packet/packets.js";
import { extend } from "../../../runtime/extend.js";
import { type Relations, relationsOf } from "./fields.js";
import { isSaved, type WebRouter } from "./peer.js";

/** One step of a push. */
export interface Leg {
  readonly path: number;
  readonly face: Face;
  /** The links to cross, this one included. */
  readonly links: number;
}

/** Pushes the Data over one link, unless it has already crossed it on this path. */
export function pushOver(router: WebRouter, leg: Leg, data: Data, relations: Relations): void {
  const { path, face, links } = leg;
  if (router.state.wasSent(path, data.name)) return;
  router.state.markSent(path, data.name);
  const fields = extend(relations, { path, ttl: links - 1 });
  const met = router.pending(data.name).find((pending) => pending.inRecord(face));
  const request = met?.inRecord(face)?.interest;
  // A request that met the push is answered by it, and the answer carries the push on.
  if (met && request) {
    router.state.markSent(router.fields(request).path, data.name);
    router.replyTo(met, face, data, fields);
  } else router.push(face, data, fields);
}

/** Answers every face that waits, each along its own path. `source` is where the Data came from. */
export function answer(
  router: WebRouter,
  pending: Pending,
  data: Data,
  relations: Relations,
  source?: Face,
): void {
  for (const { face, interest } of pending.inRecords) {
    if (face === source) continue;
    const { path } = router.fields(interest);
    router.state.markSent(path, data.name);
    router.replyTo(pending, face, data, extend(relations, { path }));
  }
  router.reply(pending, data);
}

/** Caches Data that arrived, and passes on the push that it is part of. */
export function receive(router: WebRouter, data: Data, face: Face, pending?: Pending): void {
  const { state } = router;
  const fields = router.fields(data);
  const path = state.path(fields.path);
  // TTL is the distance to the nearest requester, or else to the end of the push.
  const distances = pending?.inRecords.map(({ interest }) => router.fields(interest).hops) ?? [fields.ttl];
  if (!isSaved(router, data.name)) state.keeper.keep(router, data, data.hopCount, Math.min(...distances));
  if (path?.ahead !== face) return;
  if (!path.back) {
    const parts = fields.parts ? [fields.parts] : [];
    for (const uri of [data.name.uri, ...parts, ...fields.embedded])
      state.addHint(uri, fields.path, router.now());
  } else if (fields.ttl > 0) {
    pushOver(router, { path: fields.path, face: path.back, links: fields.ttl }, data, relationsOf(fields));
  }
}
