import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { Consumer } from "../app/consumer.js";
import type { Host, Port } from "../app/host.js";
import { Producer } from "../app/producer.js";
import { ping } from "../daemon/ping.js";
import type { DaemonStatus } from "../daemon/status.js";
import { WallClock } from "../daemon/wall-clock.js";
import { DEFAULT_PAYLOAD_BYTES, produceFor } from "../emulator/options.js";
import { Random } from "../runtime/random.js";
import type { Blueprint, PlannedFace, PlannedHost } from "./blueprint.js";
import { TestbedHost } from "./host.js";
import { type Measurement, measurementOf } from "./measure.js";
import { type NdnSide, RouterProcess } from "./router-process.js";

/** Each is a process of about 70 MB. */
export const MAX_ROUTERS = 256;
/** A longer payload would not fit in a packet with its name, so it is counted but not carried. */
export const MAX_CARRIED_BYTES = 8192;
/** A new process takes tens of milliseconds over its first packets, which must not be the measured ones. */
const WARMING_PINGS = 20;

/** A scenario's routers as processes on loopback, and its hosts on sockets of this process. */
export class Testbed {
  readonly clock = new WallClock({ precise: true, onError: (error) => this.fail(error) });
  readonly consumers: Consumer[] = [];
  private readonly producers: Producer[] = [];
  private readonly routers = new Map<string, RouterProcess>();
  private readonly hosts = new Map<string, TestbedHost>();
  private readonly folder = mkdtempSync(join(tmpdir(), "crumbnet-"));
  private readonly failure = new AbortController();
  private readonly failed: Promise<never>;
  private readonly random: Random;

  constructor(
    readonly blueprint: Blueprint,
    private readonly seed: number,
    private readonly ndnSide?: (router: string) => NdnSide,
  ) {
    this.random = new Random(seed);
    const { signal } = this.failure;
    this.failed = new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
    this.failed.catch(() => {});
  }

  /** Makes all that waits on the testbed throw this. */
  fail(error: unknown): void {
    this.failure.abort(error);
  }

  /** Waits for `work`, unless the testbed fails first. */
  unlessFailed<T>(work: Promise<T>): Promise<T> {
    return Promise.race([this.failed, work]);
  }

  /** `onStarted` hears what share of the routers is running. */
  async start(onStarted: (share: number) => void): Promise<void> {
    const { blueprint } = this;
    await this.startRouters(onStarted);
    for (const host of blueprint.producers) this.startProducer(host);
    for (const { id } of blueprint.consumers)
      this.consumers.push(this.startHost(id, (port) => new Consumer(port)));
    for (const host of this.hosts.values()) {
      await this.openSocket(host);
      host.follow();
    }
    // Only now are all ports known. Choosing them beforehand would race with other programs.
    for (const id of blueprint.routerIds)
      for (const face of blueprint.faces(id)) await this.addFace(id, face);
    await this.setRoutes();
  }

  /** Starts the routers and their links, with no hosts and no routes for names. */
  async startRoutersAlone(): Promise<void> {
    await this.startRouters(() => {});
    for (const id of this.blueprint.routerIds)
      for (const face of this.blueprint.faces(id)) if (face.role === "router") await this.addFace(id, face);
    await Promise.all(this.blueprint.routerIds.flatMap((at) => this.routeToRouters(at)));
  }

  send(router: string, command: string, args?: object): Promise<unknown> {
    return this.unlessFailed(this.router(router).control.send(command, args));
  }

  /** Gives every daemon the routes that the blueprint has now. */
  async setRoutes(): Promise<void> {
    await Promise.all(
      this.blueprint.routerIds.flatMap((at) => [
        ...this.routeToRouters(at),
        ...this.blueprint.routes(at).map((route) => this.send(at, "set-routes", route)),
      ]),
    );
  }

  tables(): Promise<DaemonStatus[]> {
    return this.unlessFailed(
      Promise.all(this.blueprint.routerIds.map((id) => this.router(id).control.status())),
    );
  }

  /** Brings a host and its links to where the blueprint has them now. */
  async updateHost(id: string): Promise<void> {
    const host = this.hosts.get(id) as TestbedHost;
    const { router, accesses } = host.model;
    const faceAt = (node: string): PlannedFace =>
      this.blueprint.faces(node).find(({ name }) => name === id) as PlannedFace;
    if (!host.sockets.has(router.id)) {
      await this.openSocket(host);
      await this.addFace(router.id, faceAt(router.id));
    }
    await Promise.all(
      accesses.map(({ link, end: { router: at, face } }) => {
        const shape = faceAt(at.id).link;
        const shaped = shape && { link: { loss: 0, jitter: 0, duplicate: 0, ...shape }, cut: !link.up };
        return this.send(at.id, "change-face", { face: id, up: face.up, ...shaped });
      }),
    );
    host.follow();
  }

  /** The running totals. */
  async measure(): Promise<Measurement> {
    const asked = this.blueprint.routerIds.map((id) => this.router(id).control.summary());
    const producers = this.producers.map(({ answered }) => ({ answered }));
    const uplinks = [...this.hosts].flatMap(([from, { sockets }]) =>
      Array.from(sockets, ([to, { shaper }]) => ({ from, to, totals: shaper.totals() })),
    );
    return measurementOf(
      this.blueprint.model,
      await this.unlessFailed(Promise.all(asked)),
      uplinks,
      producers,
    );
  }

  /** Ends every process, and removes their files. */
  async close(): Promise<void> {
    this.fail(new Error("the testbed is closed"));
    this.clock.close();
    await Promise.all([...this.hosts.values()].map((host) => host.close()));
    await Promise.all([...this.routers.values()].map((router) => router.stop()));
    rmSync(this.folder, { recursive: true, force: true });
  }

  router(id: string): RouterProcess {
    return this.routers.get(id) as RouterProcess;
  }

  private routeToRouters(at: string): Promise<unknown>[] {
    const others = this.blueprint.otherRouters(at) ?? [];
    return others.map(({ id, via, cost }) => this.send(at, "route-to-router", { id, via, cost }));
  }

  private async addFace(router: string, face: PlannedFace): Promise<void> {
    const socket = face.role === "host" ? this.hosts.get(face.name)?.sockets.get(router) : undefined;
    const address = socket ? socket.connection.address : await this.router(face.name).address;
    await this.send(router, "add-face", { ...face, address });
  }

  private async startRouters(onStarted: (share: number) => void): Promise<void> {
    const { blueprint } = this;
    const waiting = blueprint.routerIds.entries();
    let started = 0;
    const startSome = async (): Promise<void> => {
      for (const [index, id] of waiting) {
        await this.startRouter(id, index);
        onStarted(++started / blueprint.routerIds.length);
      }
    };
    await Promise.all(Array.from({ length: availableParallelism() }, startSome));
  }

  private async startRouter(id: string, index: number): Promise<void> {
    const { signal } = this.failure;
    signal.throwIfAborted();
    // As in the emulator, a silent failure goes unnoticed and any face may fill the PIT.
    const settings = { ...this.blueprint.settings(id), seed: this.seed, keepAlive: false, pitShare: 1 };
    const router = new RouterProcess(
      id,
      settings,
      join(this.folder, String(index)),
      (error) => this.fail(error),
      this.ndnSide?.(id),
    );
    this.routers.set(id, router);
    const via = await this.unlessFailed(router.address);
    await this.unlessFailed(ping("/", { via, count: WARMING_PINGS, intervalMs: 0, signal }));
  }

  private startProducer(planned: PlannedHost): void {
    const producer = this.startHost(planned.id, (port) => new Producer(port));
    for (const { prefix, options } of this.blueprint.originsAt(planned.node)) {
      const { payloadBytes = DEFAULT_PAYLOAD_BYTES } = options;
      const content = payloadBytes > MAX_CARRIED_BYTES ? undefined : new Uint8Array(payloadBytes);
      producer.serve(prefix, produceFor(options, content));
    }
    this.producers.push(producer);
  }

  private startHost<T extends Host>(id: string, create: (port: Port) => T): T {
    const host = new TestbedHost(this.blueprint.model.host(id), this.clock, this.random, create);
    this.hosts.set(id, host);
    return host.app;
  }

  private async openSocket(host: TestbedHost): Promise<void> {
    await host.open(await this.router(host.model.router.id).address);
    // The testbed may have closed meanwhile, and an open socket would keep the process alive.
    if (this.failure.signal.aborted) await host.close();
  }
}
