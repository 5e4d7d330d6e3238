/** `from` queries `to`. */
export type QueryEdge = readonly [from: number, to: number];

/**
 * A query graph under construction. A server's group is itself and those that query it. Two servers find each
 * other's copies exactly when they share a group, which covers both of the paper's conditions.
 */
export class Groups {
  /** By server: its group, itself first. */
  readonly members: number[][];
  /** By server: the groups that it belongs to, its own first. */
  readonly joined: number[][];
  private readonly shared: Uint16Array;

  constructor(
    readonly n: number,
    edges: Iterable<QueryEdge> = [],
  ) {
    this.members = Array.from({ length: n }, (_, server) => [server]);
    this.joined = Array.from({ length: n }, (_, server) => [server]);
    this.shared = new Uint16Array(n);
    for (const [from, to] of edges) this.link(from, to);
  }

  /** Server j queries j + p mod n, for each offset p. */
  static cyclic(n: number, offsets: readonly number[]): Groups {
    const groups = new Groups(n);
    for (let from = 0; from < n; from++) for (const offset of offsets) groups.link(from, (from + offset) % n);
    return groups;
  }

  get edgeCount(): number {
    return this.joined.reduce((sum, groups) => sum + groups.length - 1, 0);
  }

  membersOf(server: number): number[] {
    return this.members[server] as number[];
  }

  joinedBy(server: number): number[] {
    return this.joined[server] as number[];
  }

  inDegree(server: number): number {
    return this.membersOf(server).length - 1;
  }

  link(from: number, to: number): void {
    this.membersOf(to).push(from);
    this.joinedBy(from).push(to);
  }

  /** A server that shares no group with this one, if there is any. */
  strangerTo(server: number): number | undefined {
    const stranger = this.countShared(server).indexOf(0);
    return stranger < 0 ? undefined : stranger;
  }

  /** The paper's step 5 for one server: stops each of its queries, in turn, that no pair of servers needs. */
  prune(from: number, targets: readonly number[] = this.joinedBy(from).slice(1)): void {
    const shared = this.countShared(from);
    for (const to of targets) {
      const group = this.membersOf(to);
      if (group.some((member) => shared[member] === 1)) continue;
      for (const member of group) (shared[member] as number)--;
      group.splice(group.indexOf(from), 1);
      this.joinedBy(from).splice(this.joinedBy(from).indexOf(to), 1);
    }
  }

  /** In order of `from`, then `to`. */
  edges(): QueryEdge[] {
    return this.joined.flatMap((groups, from) =>
      groups
        .slice(1)
        .sort((a, b) => a - b)
        .map((to): QueryEdge => [from, to]),
    );
  }

  /** How many groups each server shares with this one. The next call overwrites the result. */
  private countShared(server: number): Uint16Array {
    const shared = this.shared.fill(0);
    for (const group of this.joinedBy(server)) {
      for (const member of this.membersOf(group)) (shared[member] as number)++;
    }
    return shared;
  }
}
