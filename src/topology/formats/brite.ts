import { InputError, quote } from "../../runtime/errors.js";
import { toNumber } from "../../runtime/text.js";
import type { MapBuilder } from "../builder.js";
import { checkSize } from "../topology.js";
import { eachLine, readNumber, readPositive, type TopologyFormat } from "./format.js";

/** BRITE's own delays are lengths at this speed. */
const LIGHT_KM_PER_MS = 299.792458;

function addNode(line: string, builder: MapBuilder): void {
  const [id = "", x, y] = line.split(/\s+/);
  const node = { id, x: toNumber(x), y: toNumber(y) };
  if (node.x === undefined || node.y === undefined)
    throw new InputError(`expected "id x y ...", not ${quote(line)}`);
  builder.addNode(node);
}

function addEdge(line: string, builder: MapBuilder): void {
  const [, from = "", to = "", length = "", delay = "", bandwidth, ...rest] = line.split(/\s+/);
  if (bandwidth === undefined)
    throw new InputError(`expected "id from to length delay bandwidth ...", not ${quote(line)}`);
  const unknown = toNumber(delay) === -1;
  if (unknown) builder.notice("took delays of -1 from the link's length, at the speed of light");
  const directed = /^d$/i.test(rest.at(-1) ?? "");
  if (directed) builder.notice("directed edges are used in both directions");
  const details = {
    delayMs: unknown ? readNumber("the length", length) / LIGHT_KM_PER_MS : readNumber("the delay", delay),
    bandwidthBps: readPositive("the bandwidth", bandwidth) * 1e6,
  };
  builder.addLink(from, to, details, { directed });
}

export const brite: TopologyFormat = {
  name: "BRITE",
  detect: (text) => /^[^\S\n]*nodes[^\S\n]*:[^\S\n]*\(/im.test(text),
  read(text, builder) {
    const sections: { name: string; declared: number; rows: number }[] = [];
    eachLine(text, (line) => {
      const [, name, declared] = /^(nodes|edges)\s*:\s*\(\s*(\d+)\s*\)/.exec(line.toLowerCase()) ?? [];
      const section = sections.at(-1);
      if (name) {
        sections.push({ name, declared: Number(declared), rows: 0 });
        checkSize(name === "nodes" ? Number(declared) : 0, name === "edges" ? Number(declared) : 0);
      } else if (section) {
        section.rows++;
        (section.name === "nodes" ? addNode : addEdge)(line, builder);
      }
    });
    for (const { name, declared, rows } of sections) {
      if (rows !== declared) throw new InputError(`declares ${declared} ${name}, but lists ${rows}`);
    }
    if (!sections.some(({ name }) => name === "edges")) throw new InputError('has no line "Edges: ( n )"');
  },
};
