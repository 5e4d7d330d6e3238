import { endsComponentAt, type Name } from "../packet/name.js";

interface Length<Value> {
  readonly length: number;
  count: number;
  /** The prefix of this length that was set last, which is most often the only one. */
  uri: string;
  value: Value | undefined;
}

/** Values by name prefix, with longest-prefix match. */
export class PrefixMap<Value> {
  private readonly byUri = new Map<string, Value>();
  private root: Value | undefined = undefined;
  /** The URI lengths in use, longest first. A match costs one lookup for each, whatever the table's size. */
  private lengths: Length<Value>[] = [];

  get size(): number {
    return this.byUri.size;
  }

  get(prefix: Name): Value | undefined {
    return this.byUri.get(prefix.uri);
  }

  set({ uri }: Name, value: Value): void {
    if (uri === "/") this.root = value;
    else {
      const group = this.group(uri.length);
      if (!this.byUri.has(uri)) group.count++;
      group.uri = uri;
      group.value = value;
    }
    this.byUri.set(uri, value);
  }

  delete({ uri }: Name): void {
    if (!this.byUri.delete(uri)) return;
    if (uri === "/") this.root = undefined;
    else {
      const group = this.group(uri.length);
      if (--group.count === 0) this.lengths = this.lengths.filter((other) => other !== group);
      if (group.uri === uri) Object.assign(group, { uri: "", value: undefined });
    }
  }

  /** The value of the longest prefix of `name`. */
  match(name: Name): Value | undefined {
    const { lengths } = this;
    for (let i = 0; i < lengths.length; i++) {
      const { length, uri, value: only } = lengths[i] as Length<Value>;
      if (!endsComponentAt(name.uri, length)) continue;
      const head = name.head(length);
      const value = head === uri ? only : this.byUri.get(head);
      if (value !== undefined) return value;
    }
    return this.root;
  }

  values(): IterableIterator<Value> {
    return this.byUri.values();
  }

  private group(length: number): Length<Value> {
    for (const known of this.lengths) if (known.length === length) return known;
    const group = { length, count: 0, uri: "", value: undefined };
    this.lengths = [...this.lengths, group].sort((a, b) => b.length - a.length);
    return group;
  }
}

/** The URI of each prefix of `name`, from the name itself to the root. */
export function prefixUris({ uri }: Name): string[] {
  const uris = uri === "/" ? [] : [uri];
  for (let end = uri.lastIndexOf("/"); end > 0; end = uri.lastIndexOf("/", end - 1))
    uris.push(uri.slice(0, end));
  uris.push("/");
  return uris;
}
