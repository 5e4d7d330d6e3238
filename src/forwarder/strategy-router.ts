import type { Attachment } from "../packet/attachment.js";
import type { Extension, FieldSpec, Fields } from "../packet/extension.js";
import { Name } from "../packet/name.js";
import {
  checkData,
  checkPacket,
  checkUint32,
  type Data,
  type Interest,
  type InterestInit,
  makeInterest,
  makeUpdate,
  NACK_REASONS,
  type NackReason,
  type Packet,
  relayInterest,
} from "../packet/packets.js";
import type { Timer } from "../runtime/clock.js";
import { checkKeys, InputError, unknownName } from "../runtime/errors.js";
import type { Random } from "../runtime/random.js";
import type { BreadcrumbsTable } from "../table/breadcrumbs.js";
import type { ContentStore } from "../table/content-store.js";
import type { NextHop } from "../table/fib.js";
import { type InRecord, PitEntry } from "../table/pit-entry.js";
import { StrategyCounts } from "./counters.js";
import { checkFace, type Face } from "./face.js";
import { guard, guardHooks } from "./guard.js";
import type { Hooks } from "./hooks.js";
import { Leg, turnsHere } from "./leg.js";
import { barrier, bestHop, hopsOf, usualHop } from "./next-hops.js";
import { OtherRouters } from "./other-routers.js";
import { answer, type Entry, refuse, release, sendData, sendInterest, sendPacket } from "./outgoing.js";
import type { Plane } from "./plane.js";
import type { ForwardChanges, InterestChanges, Pending, Router } from "./router.js";
import { type InstalledStrategy, optionsOf, type Strategy } from "./strategy.js";

type SomeFields = Partial<Fields<FieldSpec>>;

const NOTICE_KEYS = ["fields", "v", "nonce"];
const FORWARD_KEYS = [...NOTICE_KEYS, "interest"];

/** One strategy at work on one forwarder. */
export class StrategyRouter extends OtherRouters implements InstalledStrategy {
  readonly id: string;
  readonly options: unknown;
  readonly state: unknown;
  readonly store: ContentStore;
  readonly breadcrumbs: BreadcrumbsTable<Face>;
  readonly hooks: Hooks<Router>;
  readonly extension: Extension;
  hooksUntilAudit = 2;
  auditGap = 1;
  readonly steers: boolean;
  private stream: Random | undefined = undefined;
  private timers: Set<Timer> | undefined = undefined;

  constructor(
    plane: Plane,
    readonly prefix: Name,
    strategy: Strategy,
  ) {
    super(plane, strategy);
    this.id = plane.settings.id;
    this.options = optionsOf(strategy);
    this.state = strategy.createState(this.options);
    this.store = plane.store;
    this.breadcrumbs = plane.breadcrumbs;
    this.hooks = guardHooks(strategy.hooks);
    this.extension = strategy.extension;
    this.steers = strategy.steers;
  }

  get random(): Random {
    this.stream ??= this.plane.stream(`strategy ${this.prefix}`);
    return this.stream;
  }

  get explain(): Router["explain"] {
    return this.plane.onReason;
  }

  get onRejection(): ((error: unknown) => void) | undefined {
    return this.plane.settings.onRejection;
  }

  /** The default hooks take no parameters. Their identity would not do: a plug-in may use another copy of them. */
  get mayActLater(): boolean {
    const { onNotice, onUnsolicited } = this.strategy.hooks;
    return Boolean(this.timers?.size) || onNotice.length > 0 || onUnsolicited.length > 0;
  }

  now(): number {
    return this.plane.clock.now();
  }

  schedule(delayMs: number, callback: () => void): Timer {
    if (typeof callback !== "function" || typeof delayMs !== "number" || Number.isNaN(delayMs))
      throw new InputError("router.schedule takes a number of milliseconds, and then a function");
    this.timers ??= new Set();
    const timers = this.timers;
    const timer = this.plane.clock.schedule(delayMs, () => {
      timers.delete(timer);
      this.plane.run(() => guard("a timer", () => callback())(this));
    });
    timers.add(timer);
    return {
      cancel() {
        timers.delete(timer);
        timer.cancel();
      },
    };
  }

  stop(): void {
    for (const timer of this.timers ?? []) timer.cancel();
    this.timers = undefined;
  }

  nonce(): number {
    return this.plane.nonces.int32();
  }

  count(name: string, amount = 1): void {
    this.plane.counts ??= new StrategyCounts();
    this.plane.counts.add(name, amount);
  }

  fields(packet: Packet): Fields<FieldSpec> {
    return this.extension.read(packet?.attachment ?? checkPacket(packet));
  }

  faces(): Face[] {
    return [...this.plane.faces];
  }

  governs(name: Name): boolean {
    return this.plane.routerFor(Name.from(name)) === this;
  }

  nextHops(name: Name): readonly NextHop<Face>[] {
    return this.plane.fib.lookup(Name.from(name));
  }

  hopsFor(pending: Pending): readonly NextHop<Face>[] {
    const { via } = pending.interest;
    return via === undefined ? hopsOf(this.plane.fib, pending) : this.hopsTo(via);
  }

  routePrefix(name: Name): Name | undefined {
    return this.plane.fib.prefixOf(name);
  }

  pending(name: Name): readonly Pending[] {
    return this.plane.pit.match(Name.from(name));
  }

  bestHop(pending: Pending, except: Face = pending.face): Face | undefined {
    return bestHop(this.hopsFor(pending), pending, except);
  }

  usualHop(pending: Pending, except: Face = pending.face): Face | undefined {
    return usualHop(this.hopsFor(pending), pending, except);
  }

  forward(pending: Pending, changes?: ForwardChanges<FieldSpec>): void {
    const face = this.bestHop(pending);
    if (face === undefined) {
      this.giveUp(pending);
      return;
    }
    // An alternate is tried beside the usual hop and never in its place, so a second route costs no attempt.
    const usual = pending.outRecords.length === 0 ? face : this.usualHop(pending);
    if (usual !== undefined && usual !== face) this.forwardTo(pending, usual, changes);
    this.forwardTo(pending, face, changes);
  }

  private giveUp(pending: Pending): void {
    const { face, interest } = pending;
    const hop = this.hopsFor(pending).find((other) => other.face !== face && other.face.up);
    this.plane.drop((hop && barrier(pending, interest, hop.face)) ?? "no-route", face, interest);
    if (pending.awaitsAnswer) this.rejectTo(pending, face, "no-route");
    else this.reject(pending);
  }

  forwardTo(pending: Pending, face: Face, changes?: ForwardChanges<FieldSpec>): boolean {
    if (changes !== undefined)
      this.checkChanges("the last argument of forward or forwardTo", changes, FORWARD_KEYS);
    const source = changes?.interest ?? pending.interest;
    const barred = barrier(pending, source, face);
    if (barred !== undefined) {
      this.plane.drop(barred, face, source);
      return false;
    }
    const nonce = (changes?.nonce ?? source.nonce) | 0;
    const hopLimit = source.hopLimit === undefined ? undefined : Math.max(0, source.hopLimit - 1);
    const v = checkUint32("v", changes?.v ?? source.v);
    const attachment = this.pack(changes?.fields);
    const same =
      nonce === source.nonce && hopLimit === undefined && v === source.v && attachment === source.attachment;
    const interest =
      same && !(source instanceof Leg) ? source : relayInterest(source, nonce, hopLimit, v, attachment);
    return sendInterest(this.plane, pending as Entry, face, interest);
  }

  forget(pending: Pending, face: Face): void {
    (pending as Entry).removeOutRecord(face);
  }

  reply(pending: Pending, data: Data, fields?: SomeFields): void {
    checkData("router.reply", data);
    const { plane } = this;
    const attachment = this.pack(fields);
    const records = pending.inRecords;
    for (let i = 0; i < records.length; i++) {
      const { face } = records[i] as InRecord<Face>;
      if (face.id === plane.dataSource && !turnsHere(pending, face))
        release(plane, pending as Entry, face, data);
      else answer(plane, pending as Entry, face, data, attachment);
    }
  }

  replyTo(pending: Pending, face: Face, data: Data, fields?: SomeFields): void {
    checkData("router.replyTo", data);
    answer(this.plane, pending as Entry, face, data, this.pack(fields));
  }

  reject(pending: Pending, reason?: NackReason, fields?: SomeFields): void {
    const heard = (other: NackReason): boolean => pending.outRecords.some((record) => record.nack === other);
    const chosen = reason ?? NACK_REASONS.find(heard) ?? "no-route";
    for (const { face } of pending.inRecords) this.rejectTo(pending, face, chosen, fields);
  }

  rejectTo(pending: Pending, face: Face, reason: NackReason, fields?: SomeFields): void {
    if (!NACK_REASONS.includes(reason))
      throw new InputError(unknownName("reason", String(reason), NACK_REASONS));
    refuse(this.plane, pending as Entry, face, reason, this.pack(fields));
  }

  hold(pending: Pending): void {
    (pending as Entry).leftBy = undefined;
  }

  notify(face: Face, name: Name, changes?: InterestChanges<FieldSpec>): void {
    sendPacket(this.plane, face, this.makeNotice(name, changes));
  }

  flood(name: Name, changes?: InterestChanges<FieldSpec>, except?: Face): void {
    if (except !== undefined) checkFace(except);
    const notice = this.makeNotice(name, changes);
    for (const face of this.plane.faces) {
      if (face !== except && face.up && face.role === "router") sendPacket(this.plane, face, notice);
    }
  }

  push(face: Face, data: Data, fields?: SomeFields): void {
    checkData("router.push", data);
    sendData(this.plane, face, data, true, this.pack(fields));
  }

  request(name: Name, init?: InterestInit): Pending | undefined {
    const { plane } = this;
    const interest = makeInterest(name, { nonce: this.nonce(), ...init });
    const known = plane.pit.find(interest);
    known?.addInRecord(interest, plane.self, this.now());
    const entry = known ?? new PitEntry(interest, plane.self, this.now());
    if (known === undefined) entry.leftBy = "router.request";
    return plane.pit.keep(entry) ? entry : undefined;
  }

  private makeNotice(name: Name, changes: InterestChanges<FieldSpec> | undefined): Interest {
    if (changes !== undefined)
      this.checkChanges("the last argument of notify or flood", changes, NOTICE_KEYS);
    const nonce = changes?.nonce ?? this.nonce();
    return makeUpdate(name, nonce, changes?.v ?? 1, this.pack(changes?.fields));
  }

  private checkChanges(what: string, changes: object, known: readonly string[]): void {
    try {
      checkKeys(what, changes, known);
    } catch (error) {
      const field = Object.keys(this.extension.read(undefined)).find(
        (key) => !known.includes(key) && key in Object(changes),
      );
      throw field
        ? new InputError(`${what} takes the field "${field}" as { fields: { ${field}: ... } }`)
        : error;
    }
  }

  private pack(fields: SomeFields | undefined): Attachment | undefined {
    if (fields === undefined) return undefined;
    if (typeof fields !== "object")
      throw new InputError("fields are given as an object, such as { placed: true }");
    return this.extension.pack(fields);
  }
}
