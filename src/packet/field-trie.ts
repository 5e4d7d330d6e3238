import type { Attachment, Values } from "./attachment.js";

const MOST_NODES = 4096;

/** The nodes that follow one node by the values of one field. */
interface Branch {
  readonly name: string;
  readonly byValue: (TrieNode | undefined)[];
  readonly other: Branch | undefined;
}

/** One combination of fields. */
class TrieNode {
  packed = false;
  attachment: Attachment | undefined = undefined;
  branch: Branch | undefined = undefined;
}

/** Flags and small counts come again and again, and finding their attachment costs far less than building it. */
export class FieldTrie {
  private root = new TrieNode();
  private nodes = 0;

  /** Undefined if a value is neither a flag nor a count below 256. */
  nodeOf(given: Values): TrieNode | undefined {
    let node = this.root;
    for (const name in given) {
      const value = given[name];
      if (value === undefined) continue;
      let index: number;
      if (typeof value === "number" && (value & 0xff) === value) index = (value & 0xff) + 2;
      else if (value === true) index = 1;
      else if (value === false) index = 0;
      else return undefined;
      let branch = node.branch;
      while (branch !== undefined && branch.name !== name) branch = branch.other;
      const known = branch !== undefined && index < branch.byValue.length ? branch.byValue[index] : undefined;
      node = known ?? this.extend(node, branch, name, index);
    }
    return node;
  }

  private extend(node: TrieNode, known: Branch | undefined, name: string, index: number): TrieNode {
    if (++this.nodes === MOST_NODES) {
      this.root = new TrieNode();
      this.nodes = 0;
    }
    const branch = known ?? { name, byValue: [], other: node.branch };
    if (!known) node.branch = branch;
    const added = new TrieNode();
    while (branch.byValue.length <= index) branch.byValue.push(undefined);
    branch.byValue[index] = added;
    return added;
  }
}
