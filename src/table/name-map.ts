import type { Name } from "../packet/name.js";
import { removeAt } from "./lists.js";

/** Up to this many entries, a scan beats a Map, which rebuilds itself every few deletions when it is small. */
export const FEW = 16;

/** Values by name, in the order of their insertion. It is a list until it first outgrows `FEW`, then a Map. */
export class NameMap<Value> {
  private readonly names: Name[] = [];
  private readonly items: Value[] = [];
  private many: Map<string, Value> | undefined = undefined;
  size = 0;

  get(name: Name): Value | undefined {
    if (this.many) return this.many.get(name.uri);
    const index = this.indexOf(name);
    return index < 0 ? undefined : this.items[index];
  }

  /** The name must not be there already. */
  add(name: Name, value: Value): void {
    if (this.size++ === FEW && !this.many) {
      this.many = new Map(this.names.map(({ uri }, index) => [uri, this.items[index] as Value]));
      this.names.length = this.items.length = 0;
    }
    if (this.many) this.many.set(name.uri, value);
    else {
      this.names.push(name);
      this.items.push(value);
    }
  }

  /** The name must be there. */
  delete(name: Name): void {
    this.size--;
    if (this.many) this.many.delete(name.uri);
    else {
      const index = this.indexOf(name);
      removeAt(this.names, index);
      removeAt(this.items, index);
    }
  }

  /** Entries may be deleted during the loop. */
  values(): IterableIterator<Value> {
    return (this.many ?? this.items.slice()).values();
  }

  private indexOf(name: Name): number {
    const { names } = this;
    for (let index = 0; index < names.length; index++) if ((names[index] as Name).equals(name)) return index;
    return -1;
  }
}
