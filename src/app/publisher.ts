import type { KeyObject } from "node:crypto";
import type { Name } from "../packet/name.js";
import { type Interest, makeData, makeNack, type NackReason, type Packet } from "../packet/packets.js";
import type { Host, Port } from "./host.js";
import { encodeManifest, type FileInfo, parseFileRequest } from "./manifest.js";
import { answerPing, pingPrefix } from "./ping.js";

/** Interests that wait for the disk. More are refused as congestion. */
const MAX_WAITING = 4096;

type Eventually<T> = T | Promise<T>;

/** Where published files come from. Names are given as URIs, and undefined means that there is no such thing. */
export interface FileSource {
  /** The file as it is now. */
  latest(name: string): Eventually<FileInfo | undefined>;
  /** A segment of exactly this version. */
  segment(name: string, version: number, segment: number): Eventually<Uint8Array | undefined>;
}

export interface PublisherOptions {
  /** Signs manifests with this Ed25519 key. */
  readonly privateKey?: KeyObject | undefined;
  /** How long stores may answer with a manifest in the server's place; not at all by default. */
  readonly freshnessMs?: number | undefined;
  /** Gets what the source throws. The Interest is refused as congestion, so it will be asked again. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** Answers for manifests, segments and pings under one prefix. */
export class Publisher implements Host {
  private readonly pings: Name;
  private readonly hopCount: number;
  private waiting = 0;

  constructor(
    private readonly port: Port,
    prefix: Name,
    private readonly source: FileSource,
    private readonly options: PublisherOptions = {},
  ) {
    this.pings = pingPrefix(prefix);
    this.hopCount = port.local ? 0 : 1;
  }

  receive(packet: Packet): void {
    if (packet.type !== "interest" || packet.returnedflag) return;
    const request = parseFileRequest(packet.name);
    if (this.pings.isPrefixOf(packet.name)) this.port.send(answerPing(packet, this.hopCount));
    else if (!request) this.refuse(packet, "no-route");
    else if (this.waiting >= MAX_WAITING) this.refuse(packet, "congestion");
    else if (request.version === undefined)
      this.answer(packet, this.manifest(request.file), this.options.freshnessMs);
    else this.answer(packet, this.source.segment(request.file, request.version, request.segment));
  }

  private manifest(name: string): Eventually<Uint8Array | undefined> {
    const encode = (file?: FileInfo): Uint8Array | undefined =>
      file && encodeManifest(file, this.options.privateKey);
    const file = this.source.latest(name);
    return file instanceof Promise ? file.then(encode) : encode(file);
  }

  private answer(
    interest: Interest,
    content: Eventually<Uint8Array | undefined>,
    freshnessMs?: number,
  ): void {
    if (content instanceof Promise) void this.answerLater(interest, content, freshnessMs);
    else if (content)
      this.port.send(makeData(interest.name, { content, freshnessMs, hopCount: this.hopCount }));
    else this.refuse(interest, "no-route");
  }

  private async answerLater(
    interest: Interest,
    content: Promise<Uint8Array | undefined>,
    freshnessMs: number | undefined,
  ): Promise<void> {
    this.waiting++;
    try {
      this.answer(interest, await content, freshnessMs);
    } catch (error) {
      this.options.onError?.(error);
      this.refuse(interest, "congestion");
    } finally {
      this.waiting--;
    }
  }

  private refuse(interest: Interest, reason: NackReason): void {
    this.port.send(makeNack(interest, reason));
  }
}
