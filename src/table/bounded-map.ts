import { LRUCache } from "lru-cache";

/** lru-cache allocates `max` slots at once, which only a small table can afford. */
const MOST_PREALLOCATED = 1024;

/** A map in order of last use. It allocates nothing until it is used, since most routers of a large tree stay idle. */
export class BoundedMap<Key extends object | string | number, Value extends object> {
  private cache: LRUCache<Key, Value> | undefined = undefined;

  constructor(readonly capacity: number) {}

  get size(): number {
    return this.cache?.size ?? 0;
  }

  /** Counts as a use. */
  get(key: Key): Value | undefined {
    return this.cache?.get(key);
  }

  peek(key: Key): Value | undefined {
    return this.cache?.peek(key);
  }

  /** Returns the value that had to leave to make room, if any. */
  set(key: Key, value: Value): Value | undefined {
    this.cache ??=
      this.capacity <= MOST_PREALLOCATED
        ? new LRUCache({ max: this.capacity })
        : new LRUCache({ maxSize: Number.MAX_SAFE_INTEGER, sizeCalculation: () => 1 });
    const displaced = this.cache.size >= this.capacity && !this.cache.has(key) ? this.cache.pop() : undefined;
    this.cache.set(key, value);
    return displaced;
  }

  delete(key: Key): void {
    this.cache?.delete(key);
  }

  /** Removes and returns the least recently used value. */
  pop(): Value | undefined {
    return this.cache?.pop();
  }

  oldest(): Value | undefined {
    return this.cache?.rvalues().next().value as Value | undefined;
  }
}
