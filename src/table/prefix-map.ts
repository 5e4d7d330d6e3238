import { endsComponentAt, type Name } from "../packet/name.js";

/** The prefixes whose URIs have one length. */
interface Group<Value> {
  readonly length: number;
  count: number;
  /** The prefix that was set last, which is most often the only one. */
  uri: string;
  value: Value | undefined;
  shorter: Group<Value> | undefined;
}

/** Values by name prefix, with longest-prefix match. */
export class PrefixMap<Value> {
  /** Most routers have one prefix, and then there is no Map. */
  private byUri: Map<string, Value> | undefined = undefined;
  private root: Value | undefined = undefined;
  /** A match costs one lookup for each length in use, whatever the table's size. */
  private longest: Group<Value> | undefined = undefined;

  get size(): number {
    return this.byUri?.size ?? (this.only === undefined ? 0 : 1);
  }

  /** The value, while there is no Map. */
  private get only(): Value | undefined {
    return this.root ?? this.longest?.value;
  }

  get({ uri }: Name): Value | undefined {
    if (uri === "/") return this.root;
    return uri === this.longest?.uri ? this.longest.value : this.byUri?.get(uri);
  }

  set(prefix: Name, value: Value): void {
    const { uri } = prefix;
    const isNew = this.get(prefix) === undefined;
    if (isNew && this.size === 1) this.byUri ??= new Map([[this.longest?.uri ?? "/", this.only as Value]]);
    this.byUri?.set(uri, value);
    if (uri === "/") {
      this.root = value;
      return;
    }
    const group = this.group(uri.length);
    if (isNew) group.count++;
    group.uri = uri;
    group.value = value;
  }

  delete(prefix: Name): void {
    const { uri } = prefix;
    const known = this.get(prefix) !== undefined;
    this.byUri?.delete(uri);
    if (uri === "/") this.root = undefined;
    else if (known) {
      const group = this.group(uri.length);
      if (group.uri === uri) Object.assign(group, { uri: "", value: undefined });
      if (--group.count === 0) this.link(this.longerThan(group.length), group.shorter);
    }
  }

  /** The value of the longest prefix of `name`. */
  match(name: Name): Value | undefined {
    return this.longest === undefined ? this.root : this.search(name);
  }

  /** In the order of their insertion. */
  values(): Iterable<Value> {
    return this.byUri?.values() ?? (this.only === undefined ? [] : [this.only]);
  }

  private search(name: Name): Value | undefined {
    for (let group = this.longest; group !== undefined; group = group.shorter) {
      if (!endsComponentAt(name.uri, group.length)) continue;
      const head = name.head(group.length);
      const value = group.count === 1 && head === group.uri ? group.value : this.byUri?.get(head);
      if (value !== undefined) return value;
    }
    return this.root;
  }

  /** The last group that is longer than `length`. */
  private longerThan(length: number): Group<Value> | undefined {
    let found: Group<Value> | undefined;
    for (let group = this.longest; group && group.length > length; group = group.shorter) found = group;
    return found;
  }

  private link(longer: Group<Value> | undefined, group: Group<Value> | undefined): void {
    if (longer) longer.shorter = group;
    else this.longest = group;
  }

  private group(length: number): Group<Value> {
    const longer = this.longerThan(length);
    const next = longer ? longer.shorter : this.longest;
    if (next?.length === length) return next;
    const group = { length, count: 0, uri: "", value: undefined, shorter: next };
    this.link(longer, group);
    return group;
  }
}

/** Tables index names by their prefixes up to this depth. A name may have thousands, each nearly as long as itself. */
export const INDEXED_DEPTH = 32;

/** The URI of each prefix of `name` of at most INDEXED_DEPTH components, from the longest to the root. */
export function prefixUris({ uri }: Name): string[] {
  const uris = ["/"];
  for (let end = 0; end < uri.length && uri !== "/" && uris.length <= INDEXED_DEPTH; ) {
    end = uri.indexOf("/", end + 1);
    if (end < 0) end = uri.length;
    uris.push(uri.slice(0, end));
  }
  return uris.reverse();
}
