import type { Attachment } from "../../../packet/attachment.js";
import { Extension, type Fields } from "../../../packet/extension.js";

const FIELDS = {
  /** The search that this packet belongs to, and so the path that it follows. */
  path: "sfixed32",
  /** On a search or an Interest: the links that it has crossed since the requester. */
  hops: "uint32",
  /** On a notice: it answers a search. Otherwise it is one. */
  found: "bool",
  /** On a search: the selectors of the request. */
  canBePrefix: "bool",
  mustBeFresh: "bool",
  /** On an Interest: no peer answered the search, so it follows the FIB. */
  routed: "bool",
  /** On a Nack: the Data has already been sent over this link. */
  sent: "bool",
  /** On an Interest: it did not arrive, so send it again. */
  again: "bool",
  /** On Data: the links over which the receiver is to push it on. */
  ttl: "uint32",
  /** On Data: the names of related content, which its publisher found by parsing it. */
  embedded: "string[]",
  linked: "string[]",
  similar: "string[]",
  /** On Data: it describes a file whose bytes are `parts`/seg=0 and so on. */
  parts: "string",
  partCount: "uint32",
} as const;

export type WebFieldSpec = typeof FIELDS;
type WebFields = Fields<WebFieldSpec>;

/** All four web strategies speak this, so they can be mixed in one network. */
export const webExtension: Extension<WebFieldSpec> = new Extension("web", FIELDS);

/** What stays with a copy wherever it goes, so that any holder can push without parsing it again. */
export type Relations = Pick<WebFields, "embedded" | "linked" | "similar" | "parts" | "partCount">;

export function relationsOf({ embedded, linked, similar, parts, partCount }: WebFields): Relations {
  return { embedded, linked, similar, parts, partCount };
}

/** Half of a packet on UDP, which leaves the rest for the name and a manifest. */
const LIST_BYTES = 4000;

/** The fields with which a publisher sends a file. Lists that are too long lose their ends, `similar` first. */
export function packRelations(given: Partial<Relations>): Attachment | undefined {
  let room = LIST_BYTES - (given.parts?.length ?? 0);
  const fit = (names: readonly string[] = []): string[] => {
    const kept: string[] = [];
    for (const name of names) {
      if (name.length + 3 > room) break;
      room -= name.length + 3;
      kept.push(name);
    }
    return kept;
  };
  const { embedded, linked, similar } = given;
  return webExtension.pack({ ...given, embedded: fit(embedded), linked: fit(linked), similar: fit(similar) });
}
