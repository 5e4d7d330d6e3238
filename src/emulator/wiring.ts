import type { Host, Port } from "../app/host.js";
import type { Face, FaceOptions } from "../forwarder/face.js";
import type { Forwarder } from "../forwarder/forwarder.js";
import type { Packet } from "../packet/packets.js";
import type { Random } from "../runtime/random.js";
import { type LinkProperties, PLAIN_LINK } from "../topology/topology.js";
import { Channel, Link, type Medium } from "./link.js";

/** A router and its face on a link. */
export interface LinkEnd {
  readonly router: Forwarder;
  readonly face: Face;
}

export interface RouterLink {
  readonly link: Link;
  readonly ends: readonly [LinkEnd, LinkEnd];
}

export interface HostLink<T extends Host = Host> extends LinkEnd {
  readonly link: Link;
  readonly host: T;
}

const LOCAL_LINK: LinkProperties = { ...PLAIN_LINK, delayMs: 0 };

/** A class, because a closure would put two more objects in the way of every packet. */
class ChannelEnd implements FaceOptions {
  readonly label: string;
  readonly local: boolean;

  constructor(
    private readonly outward: Channel,
    readonly role: Face["role"],
  ) {
    this.label = outward.to;
    this.local = outward.link.local;
  }

  send(packet: Packet): void {
    this.outward.send(packet);
  }
}

function addFace(router: Forwarder, outward: Channel, inward: Channel, role: Face["role"]): LinkEnd {
  const face = router.addFace(new ChannelEnd(outward, role));
  inward.deliver = (packet) => router.receive(face, packet);
  return { router, face };
}

/** Returns a function that gives alike links in a row one set of properties, which then stays in the CPU's cache. */
export function propertySharer(): (link: LinkProperties) => LinkProperties {
  const keys = Object.keys(PLAIN_LINK) as (keyof LinkProperties)[];
  let last = PLAIN_LINK;
  return (link) => {
    if (keys.some((key) => link[key] !== last[key])) last = link;
    return last;
  };
}

export function joinRouters(
  medium: Medium,
  a: Forwarder,
  b: Forwarder,
  properties: LinkProperties,
): RouterLink {
  const link = new Link(medium, properties, false);
  const [there, back] = [new Channel(link, a.id, b.id), new Channel(link, b.id, a.id)];
  return { link, ends: [addFace(a, there, back, "router"), addFace(b, back, there, "router")] };
}

/** Without link properties, the host runs on the router's own machine. */
export function joinHost<T extends Host>(
  medium: Medium,
  router: Forwarder,
  { id, random, properties }: { id: string; random: Random; properties: LinkProperties | undefined },
  create: (port: Port) => T,
): HostLink<T> {
  const link = new Link(medium, properties ?? LOCAL_LINK, !properties);
  const [down, up] = [new Channel(link, router.id, id), new Channel(link, id, router.id)];
  const end = addFace(router, down, up, "host");
  const host = create({
    id,
    clock: medium.clock,
    random,
    local: link.local,
    send: (packet) => up.send(packet),
  });
  down.deliver = (packet) => host.receive(packet);
  return { ...end, link, host };
}
