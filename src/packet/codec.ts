import protobuf from "protobufjs/light.js";
import { descriptor } from "./descriptor.generated.js";
import { Attachment } from "./extension.js";
import { Name } from "./name.js";
import {
  type Data,
  DEFAULT_LIFETIME_MS,
  type Interest,
  makeNack,
  NACK_REASONS,
  NO_BYTES,
  type Packet,
} from "./packets.js";

// The messages of proto/crumbnet.proto as protobufjs sees them. A field left undefined is not written.

interface Extended {
  extensionId: number | undefined;
  extension: Uint8Array | undefined;
}

interface InterestMessage extends Extended {
  name: string;
  nonce: number;
  canBePrefix: boolean | undefined;
  mustBeFresh: boolean | undefined;
  lifetimeMs: number | undefined;
  hopLimit: number | undefined;
  returnedflag: boolean | undefined;
  v: number | undefined;
}

interface DataMessage extends Extended {
  name: string;
  content: Uint8Array | undefined;
  virtualBytes: number | undefined;
  freshnessMs: number | undefined;
  hopCount: number | undefined;
  fromCache: boolean | undefined;
  pushed: boolean | undefined;
}

interface NackMessage extends Extended {
  interest: InterestMessage | undefined;
  reason: number;
}

interface PacketMessage {
  interest: InterestMessage | undefined;
  data: DataMessage | undefined;
  nack: NackMessage | undefined;
}

const packetType = protobuf.Root.fromJSON(descriptor).lookupType("crumbnet.Packet");
const writer = protobuf.Writer.create();

function interestMessage(interest: Interest): InterestMessage {
  return {
    name: interest.name.uri,
    nonce: interest.nonce,
    canBePrefix: interest.canBePrefix || undefined,
    mustBeFresh: interest.mustBeFresh || undefined,
    lifetimeMs: interest.lifetimeMs === DEFAULT_LIFETIME_MS ? undefined : interest.lifetimeMs,
    hopLimit: interest.hopLimit,
    returnedflag: interest.returnedflag || undefined,
    v: interest.v === 1 ? undefined : interest.v,
    extensionId: interest.attachment?.id,
    extension: interest.attachment?.bytes,
  };
}

function dataMessage(data: Data): DataMessage {
  return {
    name: data.name.uri,
    content: data.content.length > 0 ? data.content : undefined,
    virtualBytes: data.virtualBytes || undefined,
    freshnessMs: data.freshnessMs || undefined,
    hopCount: data.hopCount || undefined,
    fromCache: data.fromCache || undefined,
    pushed: data.pushed || undefined,
    extensionId: data.attachment?.id,
    extension: data.attachment?.bytes,
  };
}

export function encodePacket(packet: Packet): Uint8Array {
  const message: PacketMessage = { interest: undefined, data: undefined, nack: undefined };
  if (packet.type === "interest") message.interest = interestMessage(packet);
  else if (packet.type === "data") message.data = dataMessage(packet);
  else {
    message.nack = {
      interest: interestMessage(packet.interest),
      reason: NACK_REASONS.indexOf(packet.reason) + 1,
      extensionId: packet.attachment?.id,
      extension: packet.attachment?.bytes,
    };
  }
  return packetType.encode(message, writer.reset()).finish();
}

function attachmentOf({ extensionId, extension }: Extended): Attachment | undefined {
  if (!extension?.length) return undefined;
  return new Attachment(extensionId ?? 0, extension.length, undefined, undefined, extension);
}

function interestOf(message: InterestMessage): Interest {
  return {
    type: "interest",
    name: Name.from(message.name),
    nonce: message.nonce,
    canBePrefix: message.canBePrefix ?? false,
    mustBeFresh: message.mustBeFresh ?? false,
    lifetimeMs: message.lifetimeMs || DEFAULT_LIFETIME_MS,
    hopLimit: message.hopLimit ?? undefined,
    returnedflag: message.returnedflag ?? false,
    v: message.v ?? 1,
    attachment: attachmentOf(message),
  };
}

function dataOf(message: DataMessage): Data {
  return {
    type: "data",
    name: Name.from(message.name),
    content: message.content?.length ? message.content : NO_BYTES,
    virtualBytes: message.virtualBytes ?? 0,
    freshnessMs: message.freshnessMs ?? 0,
    hopCount: message.hopCount ?? 0,
    fromCache: message.fromCache ?? false,
    pushed: message.pushed ?? false,
    attachment: attachmentOf(message),
  };
}

/**
 * Returns undefined for a malformed packet, and never throws. The packet's `content` shares memory with
 * `bytes`, so leave them unchanged.
 */
export function decodePacket(bytes: Uint8Array): Packet | undefined {
  try {
    const { interest, data, nack } = packetType.decode(bytes) as unknown as PacketMessage;
    if (interest) return interestOf(interest);
    if (data) return dataOf(data);
    if (!nack?.interest) return undefined;
    const reason = NACK_REASONS[nack.reason - 1] ?? "no-route";
    return makeNack(interestOf(nack.interest), reason, attachmentOf(nack));
  } catch {
    return undefined;
  }
}
