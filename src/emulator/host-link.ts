import type { Host, Port } from "../app/host.js";
import type { Face } from "../forwarder/face.js";
import type { Forwarder } from "../forwarder/forwarder.js";
import { INSTANT_LINK, type LinkProperties } from "../link/properties.js";
import { listOf } from "../runtime/lists.js";
import { Channel, Link, type Medium } from "./link.js";
import { type Failure, LinkEnd } from "./wiring.js";

/** A host's link to one router. It stays, down, when the host has left. */
export interface Access {
  readonly link: Link;
  readonly end: LinkEnd;
  readonly uplink: Channel;
  readonly downlink: Channel;
  /** Routing's note of the hops from here to an origin, and of the routes that it took. */
  hopsToOrigin: number | undefined;
  measuredBy: object | undefined;
}

/** Without link properties, the host runs on its router's own machine. */
export interface HostSetting extends Pick<Port, "id" | "random"> {
  readonly properties: LinkProperties | undefined;
}

/** A host, and its link to whichever router it is at. */
export class HostLink<T extends Host = Host> {
  readonly id: string;
  readonly host: T;
  /** One for each router at which it has been. */
  readonly accesses: Access[];
  /** @internal */
  access: Access;
  // Each of these keeps the link down, whatever the others say.
  private away = false;
  private stopped = false;
  private failure: Failure = undefined;

  constructor(
    private readonly medium: Medium,
    router: Forwarder,
    { id, random, properties }: HostSetting,
    create: (port: Port) => T,
  ) {
    this.id = id;
    const local = !properties;
    this.access = this.open(router, new Link(medium, properties ?? INSTANT_LINK, local));
    this.accesses = listOf(this.access);
    const send: Port["send"] = (packet) => this.access.uplink.send(packet);
    this.host = create({ id, clock: medium.clock, random, local, send });
    this.access.downlink.receiver = this.host;
  }

  /** Where it is, or was last. */
  get router(): Forwarder {
    return this.access.end.router;
  }

  get face(): Face {
    return this.access.end.face;
  }

  get link(): Link {
    return this.access.link;
  }

  /** Whether it runs and is at a router, be its link failed or not. */
  get present(): boolean {
    return !this.away && !this.stopped;
  }

  /** Takes it from its router, which is told. Until it joins one, all that it sends is lost. */
  leave(): void {
    this.away = true;
    this.settle();
  }

  /** Attaches it to a router, by a link like its last. */
  join(router: Forwarder): void {
    if (router !== this.router) {
      this.leave();
      const { properties, local } = this.link;
      const known = this.accesses.find(({ end }) => end.router === router);
      this.access = known ?? this.open(router, new Link(this.medium, properties, local));
      this.access.link.properties = properties;
      this.access.downlink.receiver = this.host;
      if (!known) this.accesses.push(this.access);
    }
    this.away = false;
    this.settle();
  }

  /** A host that is stopped neither hears nor is heard, and its router knows. */
  setRunning(running: boolean): void {
    this.stopped = !running;
    this.settle();
  }

  setFailure(failure: Failure): void {
    this.failure = failure;
    this.settle();
  }

  private open(router: Forwarder, link: Link): Access {
    const downlink = new Channel(link, router.id, this.id, "host", this.medium.processingDelayMs(router.id));
    const uplink = new Channel(link, this.id, router.id, "router");
    return {
      link,
      end: new LinkEnd(router, downlink, uplink),
      uplink,
      downlink,
      hopsToOrigin: undefined,
      measuredBy: undefined,
    };
  }

  private settle(): void {
    const { present } = this;
    this.link.setUp(present && this.failure === undefined);
    this.router.setFaceUp(this.face, present && this.failure !== "known");
  }
}
