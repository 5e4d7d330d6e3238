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

/** A stable min-heap, any of whose nodes can be moved or removed. Each has four children, so that few need to move. */
export class Heap<Value> {
  /** The node of the least priority. */
  first: HeapNode<Value> | undefined = undefined;
  private readonly nodes: HeapNode<Value>[] = [];
  /** The nodes' priorities again, side by side. Reading them from the nodes of a large heap misses the cache. */
  private readonly priorities: number[] = [];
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
    if (node.index < 0) {
      node.index = this.nodes.push(node) - 1;
      this.priorities.push(priority);
    }
    this.settle(node, priority, node.index);
  }

  /** @internal */
  remove(node: HeapNode<Value>): void {
    const { index } = node;
    if (index < 0) return;
    node.index = -1;
    const last = this.nodes.pop() as HeapNode<Value>;
    const priority = this.priorities.pop() as number;
    if (last !== node) this.settle(last, priority, index);
    else if (index === 0) this.first = undefined;
  }

  private settle(node: HeapNode<Value>, priority: number, from: number): void {
    const { nodes, priorities } = this;
    let index = from;
    while (index > 0) {
      const up = (index - 1) >> 2;
      const above = priorities[up] as number;
      if (above < priority || (above === priority && this.ticketAt(up) <= node.ticket)) break;
      this.put(nodes[up] as HeapNode<Value>, above, index);
      index = up;
    }
    for (let first = 4 * index + 1; first < nodes.length; first = 4 * index + 1) {
      let down = first;
      let below = priorities[first] as number;
      for (let child = first + 1; child < first + 4 && child < nodes.length; child++) {
        const other = priorities[child] as number;
        if (other < below || (other === below && this.ticketAt(child) < this.ticketAt(down))) {
          below = other;
          down = child;
        }
      }
      if (priority < below || (priority === below && node.ticket <= this.ticketAt(down))) break;
      this.put(nodes[down] as HeapNode<Value>, below, index);
      index = down;
    }
    if (nodes[index] === node) priorities[index] = priority;
    else this.put(node, priority, index);
    if (this.first !== nodes[0]) this.first = nodes[0];
  }

  private ticketAt(index: number): number {
    return (this.nodes[index] as HeapNode<Value>).ticket;
  }

  private put(node: HeapNode<Value>, priority: number, index: number): void {
    this.nodes[index] = node;
    this.priorities[index] = priority;
    node.index = index;
  }
}
