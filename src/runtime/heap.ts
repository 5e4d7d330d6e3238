/** What a heap keeps in each of its items. `heapIndex` is -1 outside a heap. */
export interface HeapItem {
  priority: number;
  /** Breaks ties, so that equal priorities leave in the order in which they were queued. */
  ticket: number;
  heapIndex: number;
}

export function before(a: HeapItem, b: HeapItem): boolean {
  return a.priority < b.priority || (a.priority === b.priority && a.ticket < b.ticket);
}

/** A stable binary min-heap whose items know their place, so that any of them can be moved or removed. */
export class Heap<T extends HeapItem> {
  private readonly items: T[] = [];
  private tickets = 0;

  get size(): number {
    return this.items.length;
  }

  peek(): T | undefined {
    return this.items[0];
  }

  /** Adds the item, or moves it if it is already here. */
  set(item: T, priority: number, ticket: number = this.tickets++): void {
    item.priority = priority;
    item.ticket = ticket;
    if (item.heapIndex < 0) this.rise(item, this.items.push(item) - 1);
    else this.settle(item, item.heapIndex);
  }

  remove(item: T): void {
    const index = item.heapIndex;
    if (index < 0) return;
    item.heapIndex = -1;
    const last = this.items.pop() as T;
    if (last !== item) this.settle(last, index);
  }

  private settle(item: T, index: number): void {
    if (index > 0 && before(item, this.items[(index - 1) >> 1] as T)) this.rise(item, index);
    else this.sink(item, index);
  }

  private rise(item: T, from: number): void {
    const items = this.items;
    let index = from;
    while (index > 0) {
      const up = (index - 1) >> 1;
      const parent = items[up] as T;
      if (!before(item, parent)) break;
      items[index] = parent;
      parent.heapIndex = index;
      index = up;
    }
    items[index] = item;
    item.heapIndex = index;
  }

  private sink(item: T, from: number): void {
    const items = this.items;
    const length = items.length;
    let index = from;
    for (let down = 2 * index + 1; down < length; down = 2 * index + 1) {
      if (down + 1 < length && before(items[down + 1] as T, items[down] as T)) down++;
      const child = items[down] as T;
      if (!before(child, item)) break;
      items[index] = child;
      child.heapIndex = index;
      index = down;
    }
    items[index] = item;
    item.heapIndex = index;
  }
}
