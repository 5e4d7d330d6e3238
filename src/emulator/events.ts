import type { Outcome } from "../app/consumer.js";
import type { ForwarderEvent } from "../forwarder/events.js";
import type { LossReason } from "../link/traffic.js";
import type { Name } from "../packet/name.js";
import type { Packet } from "../packet/packets.js";

export interface OnLink {
  readonly from: string;
  readonly to: string;
  readonly packet: Packet;
  /** Its size on the link. */
  readonly bytes: number;
}

/** A packet enters a link, comes out of it, or is lost in it. Hosts' links are included. */
export type LinkEvent =
  | ({ readonly type: "transmit" } & OnLink)
  | ({ readonly type: "deliver" } & OnLink)
  | ({ readonly type: "lost"; readonly reason: LossReason } & OnLink);

/** A consumer's request starts, or ends. */
export type RequestEvent =
  | { readonly type: "request"; readonly consumer: string; readonly name: Name }
  | { readonly type: "outcome"; readonly consumer: string; readonly outcome: Outcome };

export type RouterEvent = ForwarderEvent & { readonly node: string };

export type NetworkEvent = (LinkEvent | RequestEvent | RouterEvent) & { readonly timeMs: number };

/** The events of one type, or all for "*". */
export type EventOf<Type> = Type extends "*" ? NetworkEvent : Extract<NetworkEvent, { readonly type: Type }>;
