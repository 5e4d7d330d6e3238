import { endsComponentAt, type Name } from "../packet/name.js";

interface Length {
  readonly length: number;
  count: number;
}

/** Values by name prefix, with longest-prefix match. */
export class PrefixMap<Value> {
  private readonly byUri = new Map<string, Value>();
  private root: Value | undefined = undefined;
  /** The URI lengths in use, longest first. A match costs one lookup for each, whatever the table's size. */
  private lengths: Length[] = [];

  get size(): number {
    return this.byUri.size;
  }

  get(prefix: Name): Value | undefined {
    return this.byUri.get(prefix.uri);
  }

  set({ uri }: Name, value: Value): void {
    if (uri === "/") this.root = value;
    else if (!this.byUri.has(uri)) this.count(uri.length, 1);
    this.byUri.set(uri, value);
  }

  delete({ uri }: Name): void {
    if (!this.byUri.delete(uri)) return;
    if (uri === "/") this.root = undefined;
    else this.count(uri.length, -1);
  }

  /** The value of the longest prefix of `name`. */
  match(name: Name): Value | undefined {
    const { lengths } = this;
    for (let i = 0; i < lengths.length; i++) {
      const { length } = lengths[i] as Length;
      if (!endsComponentAt(name.uri, length)) continue;
      const value = this.byUri.get(name.head(length));
      if (value !== undefined) return value;
    }
    return this.root;
  }

  values(): IterableIterator<Value> {
    return this.byUri.values();
  }

  private count(length: number, change: number): void {
    const known = this.lengths.find((other) => other.length === length);
    if (!known) this.lengths = [...this.lengths, { length, count: 1 }].sort((a, b) => b.length - a.length);
    else {
      known.count += change;
      if (known.count === 0) this.lengths = this.lengths.filter((other) => other !== known);
    }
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
