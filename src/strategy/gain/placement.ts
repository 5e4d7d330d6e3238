// Keeps the copies that save most delay. A copy's worth is its forecast hits times what each saves.

import type { Pending } from "../../forwarder/router.js";
import type { Name } from "../../packet/name.js";
import type { Data } from "../../packet/packets.js";
import { toUs } from "../../runtime/units.js";
import type { BoundedMap } from "../../table/bounded-map.js";
import { weightOf } from "../../table/content-store.js";
import { type Copy, freshId, type GainRouter } from "./context.js";
import { Tally } from "./forecast.js";
import { msText, worthText } from "./legend.js";
import { aimOf, entryOf, spareOf } from "./search.js";
import { revise } from "./updates.js";
import { crumbsOf, originOf, secondUs, type Way, wayToOrigin } from "./ways.js";

/** The weight of one hit in a copy's mean saving. */
const GAIN = 1 / 32;
/** A larger store is searched for its least useful copy by sampling. */
const MOST_COMPARED = 32;
const SEARCH_EVERY_MS = 500;
/** A further copy also draws some requests that do not pass its router now. */
const OFF_PATH_FACTOR = 1.13;

function tallyIn(table: BoundedMap<string, Tally>, name: Name, nowMs: number): Tally {
  let tally = table.get(name.uri);
  if (tally === undefined) {
    tally = new Tally(nowMs);
    table.set(name.uri, tally);
  }
  return tally;
}

function countMisses(router: GainRouter, tally: Tally, requests: number): void {
  tally.count(router.now(), requests);
  router.state.forecaster.review(router.now(), tally);
}

/** Notes where the request entered the network, and returns the way to its origin. */
export function noteAudience(router: GainRouter, { name, interest }: Pending): Way | undefined {
  const origin = originOf(router, name);
  const toOrigin = wayToOrigin(origin);
  router.state.forecaster.advance(router.now());
  const { leftUs, plain } = router.fields(interest);
  if (origin === undefined || plain) return toOrigin;
  if (leftUs === 0) origin.entering.count(router.now());
  const { ingress, rate, aheadUs } = entryOf(router, interest, origin, toOrigin);
  if (rate >= 0 && rate < Number.MAX_SAFE_INTEGER) origin.audience.note(ingress, rate, aheadUs, router.now());
  return toOrigin;
}

export function countHit(router: GainRouter, pending: Pending, { name }: Data): void {
  const toOrigin = noteAudience(router, pending);
  const copy = router.state.copies.get(name.uri);
  if (copy === undefined) return;
  router.state.forecaster.hit(router.now(), copy.tally);
  const savedUs = spareOf(
    router,
    pending.interest,
    copy.id,
    secondUs(crumbsOf(router, name), toOrigin, copy.id),
  );
  if (Number.isFinite(savedUs)) copy.savedUs += GAIN * (savedUs - copy.savedUs);
  if (copy.hits + 1 === router.options.provenAfter) {
    router.explain?.(`hit ${copy.hits + 1} proves the copy: it is made known off its path to the origin`);
    revise(router, [name.uri], () => copy.hits++);
  } else copy.hits++;
}

/** Forgets a copy that has left the store. Its tally stays, so that it can win its place back. */
export function loseCopy(router: GainRouter, { uri }: Name): void {
  const { state } = router;
  const copy = state.copies.get(uri);
  if (copy === undefined) return;
  const last = state.copyList.pop() as Copy;
  if (last !== copy) state.copyList[copy.index] = Object.assign(last, { index: copy.index });
  if (state.cheapest === copy) state.cheapest = undefined;
  state.forecaster.follow(router.now(), copy.tally, -1);
  state.passing.set(uri, copy.tally);
  state.gone.set(uri, { source: copy.id });
  revise(router, [uri], () => state.copies.delete(uri));
}

/** Where bytes are scarcer than entries, worth is compared by the byte. */
function sizeOf({ store }: GainRouter, data: Data | undefined): number {
  return data && store.size < store.capacity ? weightOf(data) : 1;
}

function worthOf(router: GainRouter, copy: Copy): number {
  const rate = router.state.forecaster.rateOf(copy.tally.ratesAt(router.now()));
  const byBytes = router.store.size < router.store.capacity;
  return (rate * copy.savedUs) / sizeOf(router, byBytes ? router.store.peek(copy.name)?.data : undefined);
}

function findCheapest(router: GainRouter): void {
  const { state } = router;
  const { copyList } = state;
  let least = state.cheapest ? worthOf(router, state.cheapest) : Number.POSITIVE_INFINITY;
  for (let i = 0; i < Math.min(copyList.length, MOST_COMPARED); i++) {
    const copy = copyList[copyList.length > MOST_COMPARED ? router.random.below(copyList.length) : i] as Copy;
    state.forecaster.reviewStored(router.now(), copy.tally);
    const worth = worthOf(router, copy);
    if (worth >= least) continue;
    least = worth;
    state.cheapest = copy;
  }
  state.cheapestAtMs = router.now();
}

/** Evicts copies that are clearly worth less than the newcomer, and says whether that has made room for it. */
function makeRoom(router: GainRouter, data: Data, promise: number): boolean {
  const { store, state, options } = router;
  if (!store.canHold(data)) return false;
  while (store.size >= store.capacity || store.bytes + weightOf(data) > store.capacityBytes) {
    if (state.cheapest === undefined || router.now() - state.cheapestAtMs >= SEARCH_EVERY_MS)
      findCheapest(router);
    // Other strategies have filled the store, so its policy chooses.
    if (state.cheapest === undefined) return true;
    const offered = promise / sizeOf(router, data);
    const held = worthOf(router, state.cheapest);
    const loses = offered <= options.margin * held;
    router.explain?.(
      `${worthText(offered, store.size < store.capacity)} ${loses ? "≤" : ">"} ${options.margin} × ${worthText(held, store.size < store.capacity)} of ${state.cheapest.name}: ${loses ? "passed over" : "room is made"}`,
    );
    if (loses) return false;
    findCheapest(router);
    const { name } = state.cheapest;
    store.evict(name);
    // The copy may have left the store by other means, and then there was no eviction to hear of.
    loseCopy(router, name);
  }
  return true;
}

/**
 * Takes a copy if it promises enough. A second copy is judged by the misses that pass here. The first is judged
 * by the content's shares at the origin, since it would draw requests that now go other ways. Neither counts the
 * request that brought the Data, or every rare content would look its best just when it is judged.
 */
function offer(router: GainRouter, pending: Pending, data: Data, shares: readonly number[]): boolean {
  const { state, store } = router;
  const { name } = data;
  if (store.has(name) || !router.governs(name)) return false;
  const nowMs = router.now();
  const audience = shares.length > 0 ? originOf(router, name)?.audience : undefined;
  const rates = audience ? shares : (state.passing.peek(name.uri)?.ratesAt(nowMs) ?? []);
  const scale = audience?.drawnRate ?? 1;
  const savedUs =
    audience?.meanSavedUs ??
    aimOf(pending)?.way.delayUs ??
    toUs(nowMs - (pending.outRecords.at(-1)?.sentAtMs ?? nowMs));
  const rate = state.forecaster.rateOf(rates) * (audience ? scale : OFF_PATH_FACTOR);
  const promise = rate * savedUs;
  if (store.enabled)
    router.explain?.(
      `${audience ? "a first" : "a"} copy here promises ${Number(rate.toPrecision(3))} hits/s, each saving ${msText(savedUs)}`,
    );
  if (!Number.isFinite(promise) || !makeRoom(router, data, promise) || !store.insert(data)) return false;
  router.explain?.("there is room: taken");
  const tally = new Tally(nowMs);
  tally.add(nowMs, rates, scale);
  tally.count(nowMs, pending.inRecords.length);
  const copy = { name, id: freshId(router), tally, savedUs, hits: 0, index: state.copyList.length };
  state.passing.delete(name.uri);
  state.copyList.push(copy);
  state.cheapest = undefined;
  state.forecaster.follow(nowMs, tally, 1);
  revise(router, [name.uri], () => state.copies.set(name.uri, copy));
  router.count("moves");
  return true;
}

/** Counts requests that left for an origin here. Returns the content's shares before them, if no copy is known. */
function countFetch(router: GainRouter, { name }: Data, requests: number): readonly number[] {
  const total = originOf(router, name)?.audience.rate ?? 0;
  const tally = tallyIn(router.state.fetched, name, router.now());
  const isUnheld = total > 1e-9 && crumbsOf(router, name).length === 0;
  const shares = isUnheld ? tally.ratesAt(router.now()).map((rate) => rate / total) : [];
  countMisses(router, tally, requests);
  return shares;
}

/** The first router on the way back that wants the Data takes the one new copy. */
export function place(router: GainRouter, pending: Pending, data: Data): void {
  const given = router.fields(data);
  const requests = pending.inRecords.length;
  const shares = given.passed ? given.shares : countFetch(router, data, requests);
  if (given.placed) router.explain?.("a router above has taken the one new copy: passed on");
  const taken = !given.placed && offer(router, pending, data, shares);
  const placed = given.placed || taken;
  if (!taken && router.store.enabled)
    countMisses(router, tallyIn(router.state.passing, data.name, router.now()), requests);
  const toPeer = !placed && shares.length > 0 && pending.inRecords.some(({ face }) => face.role === "router");
  router.reply(pending, data, toPeer ? { passed: true, shares } : { passed: true, placed });
}
