import { z } from "zod";
import type { Face } from "../../../forwarder/face.js";
import { defaultHooks, type Hooks } from "../../../forwarder/hooks.js";
import type { Pending, Router } from "../../../forwarder/router.js";
import { defineStrategy } from "../../../forwarder/strategy.js";
import { type Interest, makeInterest } from "../../../packet/packets.js";
import { nodeId, positiveDuration } from "../../../runtime/options.js";
import { UINT32_MAX } from "../../../runtime/units.js";
import { MAX_SERVERS } from "../query-graph/graph.js";
import { inCommonOrder, queriedAmong } from "./neighbours.js";
import { CopySearch } from "./search.js";
import { type QueryRouter, queryExtension, Server } from "./server.js";

function searchOf(pending: Pending): CopySearch | undefined {
  return pending.note as CopySearch | undefined;
}

function onInterest(router: QueryRouter, pending: Pending, repeated: boolean): void {
  const { fetch, routed } = router.fields(pending.interest);
  const known = searchOf(pending);
  if (fetch) {
    // A server that is fetching from the origin is about to hold the object. One that is still searching may be
    // waiting for the very server that asks.
    const awaited = pending.outRecords.filter((record) => record.nack === undefined);
    const willHold = known?.routed && awaited.every((record) => record.face !== pending.face);
    if (!willHold) router.rejectTo(pending, pending.face, "no-route");
    return;
  }
  const search = known ?? new CopySearch(router, pending);
  pending.note = search;
  if (search.routed ? repeated : routed) search.toOrigin();
  else if (!known) search.start();
}

function answerQuery(router: QueryRouter, notice: Interest, face: Face): void {
  const { name } = notice;
  const { query, canBePrefix, mustBeFresh } = router.fields(notice);
  // Being asked is no use of a copy, but only a lookup applies selectors.
  const holds =
    canBePrefix || mustBeFresh
      ? router.store.lookup(makeInterest(name, { canBePrefix, mustBeFresh })) !== undefined
      : router.store.has(name);
  const others = holds ? [] : router.state.others(name, face);
  const queriers = others.map((querier) => querier.face.label);
  const agesMs = others.map(({ atMs }) => Math.min(Math.round(router.now() - atMs), UINT32_MAX));
  router.state.remember(name, { face, atMs: router.now() });
  router.notify(face, name, { fields: { query, answer: true, holds, queriers, agesMs } });
}

const hooks: Partial<Hooks<QueryRouter>> = {
  onMiss: (router, pending) => onInterest(router, pending, false),
  onJoin: (router, pending) => onInterest(router, pending, false),
  onRetransmit: (router, pending) => onInterest(router, pending, true),
  onNotice(router, notice, face) {
    const { query, answer } = router.fields(notice);
    if (answer) for (const pending of router.pending(notice.name)) searchOf(pending)?.onAnswer(notice, face);
    else if (query !== 0) answerQuery(router, notice, face);
  },
  onData(router, pending, data) {
    searchOf(pending)?.stop();
    router.store.insert(data);
    router.reply(pending, data);
  },
  onNack(router, pending, nack, face) {
    const asked = pending.outRecord(face)?.interest ?? nack.interest;
    if (router.fields(asked).fetch) searchOf(pending)?.onRefused(face);
    else defaultHooks.onNack(router as unknown as Router, pending, nack, face);
  },
  onFaceUp: (router) => router.state.facesChanged(),
  onFaceDown: (router) => router.state.facesChanged(),
};

const shared = {
  timeout: positiveDuration().prefault("250ms").describe("How long to wait for another server."),
  servers: z
    .array(nodeId())
    .max(MAX_SERVERS)
    .optional()
    .describe("The ids of all cache servers; this one and its neighbours if absent."),
};

/** The baselines remember nobody. */
const FORGETFUL = { memory: 1, queriers: 0, queryAfterStale: true, forget: true };

export const queryCaching = defineStrategy({
  name: "query-caching",
  description: "Queries a few fixed servers, which also say who asked them for the object before.",
  options: {
    ...shared,
    queries: z
      .record(z.string(), z.array(nodeId()))
      .optional()
      .describe("Whom each server queries, by id; the query graph of `servers` if absent."),
    memory: z.int().min(1).default(100_000).describe("The most names whose queriers a server remembers."),
    queriers: z
      .int()
      .min(1)
      .max(64)
      .default(3)
      .describe("The latest queriers that are remembered for a name, and tried in turn."),
    onStale: z
      .enum(["query", "origin"])
      .default("query")
      .describe("Where to turn when no remembered querier has it; the paper goes to the origin."),
    forget: z.boolean().default(true).describe("Forget a querier that turned out stale; the paper does not."),
  },
  fields: queryExtension,
  state: ({ timeout, servers, queries, memory, queriers, onStale, forget }) =>
    new Server({
      timeoutMs: timeout,
      memory,
      queriers,
      queryAfterStale: onStale === "query",
      forget,
      choose(id, neighbours) {
        if (queries) return Object.hasOwn(queries, id) ? (queries[id] as string[]) : [];
        return queriedAmong(servers ?? inCommonOrder(id, neighbours), id);
      },
    }),
  ...hooks,
});

export const queryAll = defineStrategy({
  name: "query-all",
  description: "Queries every other server on each miss.",
  options: shared,
  fields: queryExtension,
  state: ({ timeout, servers }) =>
    new Server({ ...FORGETFUL, timeoutMs: timeout, choose: (_, neighbours) => servers ?? neighbours }),
  ...hooks,
});

export const queryNone = defineStrategy({
  name: "query-none",
  description: "Queries no server: each miss goes to the origin.",
  fields: queryExtension,
  state: () => new Server({ ...FORGETFUL, timeoutMs: 0, choose: () => [] }),
  ...hooks,
});
