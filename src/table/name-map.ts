import type { Name } from "../packet/name.js";
import { EMPTY } from "./lists.js";

/** Up to this many entries, a scan beats a Map, which rebuilds itself every few deletions when it is small. */
export const FEW = 16;

/** Values by name, in the order of their insertion. It is a list until it first outgrows `FEW`, then a Map. */
export class NameMap<Value extends { readonly name: Name }> {
  /** Side by side with the values, so that a scan reads one short array and follows no pointer. */
  private readonly hashes: number[] = [];
  private readonly items: Value[] = EMPTY.slice();
  private many: Map<string, Value> | undefined = undefined;
  size = 0;

  get(name: Name): Value | undefined {
    if (this.many) return this.many.get(name.uri);
    const { hashes, items } = this;
    for (let index = 0; index < hashes.length; index++) {
      if (hashes[index] === name.hash && (items[index] as Value).name.uri === name.uri) return items[index];
    }
    return undefined;
  }

  /** Its name must not be there already. */
  add(value: Value): void {
    if (this.size++ === FEW && !this.many) {
      this.many = new Map(this.items.map((item) => [item.name.uri, item]));
      this.hashes.length = this.items.length = 0;
    }
    if (this.many) this.many.set(value.name.uri, value);
    else {
      this.hashes.push(value.name.hash);
      this.items.push(value);
    }
  }

  /** The value must be there. */
  delete(value: Value): void {
    this.size--;
    if (this.many) {
      this.many.delete(value.name.uri);
      return;
    }
    const { hashes, items } = this;
    let index = 0;
    while (items[index] !== value) index++;
    for (; index < this.size; index++) {
      hashes[index] = hashes[index + 1] as number;
      items[index] = items[index + 1] as Value;
    }
    hashes.pop();
    items.pop();
  }

  /** Entries may be deleted during the loop. */
  values(): IterableIterator<Value> {
    return (this.many ?? this.items.slice()).values();
  }
}
