/** A value's place in a heap. One class serves every heap, so that V8 sees one shape however many there are. */
export class HeapNode<Value> {
  priority = 0;
  /** Breaks ties, so that equal priorities leave in the order in which they were queued. */
  ticket = 0;
  /** It is -1 outside the heap. */
  index = -1;

  constructor(
    private readonly heap: Heap<Value>,
    readonly value: Value,
  ) {}

  /** Queues it again, or moves it if it is still queued. */
  move(priority: number, ticket?: number): void {
    this.heap.place(this, priority, ticket);
  }

  /** Takes it out of the heap, if it is there. */
  cancel(): void {
    this.heap.remove(this);
  }
}

export function before(a: HeapNode<unknown>, b: HeapNode<unknown>): boolean {
  return a.priority < b.priority || (a.priority === b.priority && a.ticket < b.ticket);
}

/** A stable binary min-heap, any of whose nodes can be moved or removed. */
export class Heap<Value> {
  /** The node of the least priority. */
  first: HeapNode<Value> | undefined = undefined;
  private readonly nodes: HeapNode<Value>[] = [];
  private tickets = 0;

  get size(): number {
    return this.nodes.length;
  }

  add(value: Value, priority: number, ticket?: number): HeapNode<Value> {
    const node = new HeapNode(this, value);
    this.place(node, priority, ticket);
    return node;
  }

  /** @internal */
  place(node: HeapNode<Value>, priority: number, ticket: number = this.tickets++): void {
    node.priority = priority;
    node.ticket = ticket;
    this.settle(node, node.index < 0 ? this.nodes.push(node) - 1 : node.index);
  }

  /** @internal */
  remove(node: HeapNode<Value>): void {
    const { index } = node;
    if (index < 0) return;
    node.index = -1;
    const last = this.nodes.pop() as HeapNode<Value>;
    if (last !== node) this.settle(last, index);
    else if (index === 0) this.first = undefined;
  }

  private settle(node: HeapNode<Value>, from: number): void {
    const { nodes } = this;
    let index = from;
    while (index > 0) {
      const up = (index - 1) >> 1;
      const parent = nodes[up] as HeapNode<Value>;
      if (!before(node, parent)) break;
      nodes[index] = parent;
      parent.index = index;
      index = up;
    }
    for (let down = 2 * index + 1; down < nodes.length; down = 2 * index + 1) {
      let child = nodes[down] as HeapNode<Value>;
      if (down + 1 < nodes.length && before(nodes[down + 1] as HeapNode<Value>, child))
        child = nodes[++down] as HeapNode<Value>;
      if (!before(child, node)) break;
      nodes[index] = child;
      child.index = index;
      index = down;
    }
    nodes[index] = node;
    node.index = index;
    this.first = nodes[0];
  }
}
