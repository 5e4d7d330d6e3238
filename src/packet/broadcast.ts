import { InputError } from "../runtime/errors.js";
import { Extension, type Fields } from "./extension.js";
import { varintSize } from "./field-types.js";
import { Name } from "./name.js";
import { type Data, makeData } from "./packets.js";
import { MAX_ITEMS, MAX_SLOTS, Programme } from "./programme.js";

/** The values of the field `kind`. */
export const Kind = {
  /** Data from the broadcaster: the item of `slot`. */
  item: 1,
  /** Data from the broadcaster: `part` of the programme's `parts`, sent just before `slot`. */
  announcement: 2,
  /** A flooded notice: who holds `item`? Its nonce names the query from here on. */
  query: 3,
  /** A notice along the reverse path: a holder lies `hops` away. */
  answer: 4,
  /** A notice towards the chosen holder: send the item. */
  download: 5,
  /** Data from that holder, for `query`. */
  delivery: 6,
} as const;

const spec = {
  kind: "uint32",
  /** Drawn when a broadcaster starts, so that slots and item indices of two programmes are never mixed. */
  programme: "sfixed32",
  slot: "double",
  item: "uint32",
  /** The hops that a query may still make, this one included. */
  ttl: "uint32",
  /** Only a fresh copy will do. */
  fresh: "bool",
  hops: "uint32",
  /** Drawn by each holder. Among equally near ones, the lowest wins. */
  ticket: "sfixed32",
  query: "sfixed32",
  part: "uint32",
  parts: "uint32",
  slotMs: "double",
  /** Joined over the parts, these two are the programme. */
  items: "string[]",
  order: "uint32[]",
} as const;

export type BroadcastSpec = typeof spec;
export type BroadcastFields = Fields<BroadcastSpec>;

/** The fields that the broadcaster and every broadcast strategy share. */
export const broadcastExtension: Extension<BroadcastSpec> = new Extension("broadcast", spec);

/** With the longest name on top, a part still fits a UDP packet of 8,800 bytes. */
const PART_BYTES = 4400;
/** A greater burst could overflow a listener's socket, at the same part in every cycle. */
const PARTS_PER_SLOT = 8;
/** Every part but the last holds at least one name, or over 1,000 slots. */
const MAX_PARTS = MAX_ITEMS + MAX_SLOTS / 1000;
/** NDN's keyword type keeps announcements apart from any file's name. */
const KEYWORD = Name.from("/32=programme").components;

/** Returns a function that makes the announcements to send before a slot. Most slots have none. */
export function announcer(programme: Programme, id: number): (slot: number) => Data[] {
  let last = { items: [] as string[], order: [] as number[] };
  let usedBytes = 0;
  const parts = [last];
  const partWithRoom = (bytes: number): typeof last => {
    if (usedBytes + bytes > PART_BYTES) {
      last = { items: [], order: [] };
      usedBytes = 0;
      parts.push(last);
    }
    usedBytes += bytes;
    return last;
  };
  for (const item of programme.items) partWithRoom(3 + item.length).items.push(item);
  for (const item of programme.order) partWithRoom(1 + varintSize(item)).order.push(item);
  const name = Name.of([...programme.prefix.components, ...KEYWORD]);
  const common = { kind: Kind.announcement, programme: id, parts: parts.length, slotMs: programme.slotMs };
  return (slot) => {
    const first = (slot % programme.cycleSlots) * PARTS_PER_SLOT;
    return parts.slice(first, first + PARTS_PER_SLOT).map((lists, i) => {
      const attachment = broadcastExtension.pack({ ...common, ...lists, part: first + i, slot });
      return makeData(name, { pushed: true, attachment });
    });
  };
}

function assemble(prefix: Name, parts: readonly BroadcastFields[], slotMs: number): Programme | undefined {
  const [items, order] = [parts.flatMap((part) => part.items), parts.flatMap((part) => part.order)];
  try {
    return new Programme({ prefix, items, order, slotMs });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Emulated listeners hear the very same packets. A programme never changes, so they can share the one made of them. */
const assembled = new WeakMap<
  BroadcastFields,
  { parts: BroadcastFields[]; programme: Programme | undefined }
>();

/** Gathers a programme's parts, in any order and over as many cycles as it takes. */
export class Announcement {
  private readonly parts = new Map<number, BroadcastFields>();

  constructor(readonly id: number) {}

  /** Returns the programme once it is whole. A malformed one is forgotten. */
  add(name: Name, fields: BroadcastFields): Programme | undefined {
    if (fields.part >= fields.parts || fields.parts > MAX_PARTS) return undefined;
    this.parts.set(fields.part, fields);
    if (this.parts.size < fields.parts) return undefined;
    const parts = [...this.parts.values()].sort((a, b) => a.part - b.part);
    this.parts.clear();
    const known = assembled.get(fields);
    if (known?.parts.every((part, i) => part === parts[i])) return known.programme;
    const programme = assemble(name.prefix(-1), parts, fields.slotMs);
    assembled.set(fields, { parts, programme });
    return programme;
  }
}
