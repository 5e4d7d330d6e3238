import { InputError, quote } from "../../runtime/errors.js";
import { counted, toNumber } from "../../runtime/text.js";
import type { MapBuilder } from "../builder.js";
import { eachLine, type ReadHints, readNumber, type TopologyFormat } from "./format.js";

/** Rocketfuel writes the spaces in a place's name as "+". */
function spaced(place: string): string {
  return place.replaceAll("+", " ");
}

/** Rocketfuel's two .intra files differ only in their names. */
function valuesOf({ name = "", values }: ReadHints, builder: MapBuilder): NonNullable<ReadHints["values"]> {
  if (values) return values;
  if (/weight/i.test(name)) return "weights";
  if (!/latenc/i.test(name)) {
    builder.notice(
      "took the third column as latencies in ms; if it holds weights, set topology.values: weights",
    );
  }
  return "latencies";
}

export const rocketfuelIntra: TopologyFormat = {
  name: "Rocketfuel .intra",
  detect(text) {
    const columns = /^[^\S\n]*[^\s#].*/m.exec(text)?.[0].trim().split(/\s+/, 5) ?? [];
    return toNumber(columns[2]) !== undefined && (columns[3] ?? "#").startsWith("#");
  },
  read(text, builder, hints) {
    const weights = valuesOf(hints, builder) === "weights";
    eachLine(text, (line) => {
      const [from = "", to = "", value, ...more] = line.split(/\s+/);
      if (value === undefined || more.length > 0)
        throw new InputError(`expected "from to value", not ${quote(line)}`);
      for (const id of [from, to]) if (!builder.has(id)) builder.addNode({ id });
      builder.addLink(
        from,
        to,
        weights ? { metric: readNumber("the weight", value) } : { delayMs: readNumber("the latency", value) },
      );
    });
  },
};

/** `uid @place [+] [bb] (degree) [&n] -> <uid>... {-external}... =name rN`. The degree is often wrong. */
function readRouter(line: string): { id: string; place: string; inside: string[]; external: boolean } {
  const arrow = line.indexOf("->");
  const [, id, place = ""] = /^(\d+)\s+@(\S*)/.exec(line) ?? [];
  if (id === undefined || arrow < 0)
    throw new InputError(`expected "uid @place (degree) -> <uid>... =name", not ${quote(line)}`);
  const [list = ""] = line.slice(arrow + 2).split("=");
  const stray = list.replace(/<\d+>|\{-?\d+\}/g, "").trim();
  if (stray !== "") throw new InputError(`expected neighbours such as <12> or {-3}, not ${quote(stray)}`);
  return { id, place, inside: list.match(/(?<=<)\d+/g) ?? [], external: list.includes("{") };
}

export const rocketfuelCch: TopologyFormat = {
  name: "Rocketfuel .cch",
  detect: (text) => /^[^\S\n]*\d+[^\S\n]+@.*->/m.test(text),
  read(text, builder) {
    const routers: ReturnType<typeof readRouter>[] = [];
    eachLine(text, (line) => {
      // A line that starts with "-" describes a router of another network.
      const router = /^-\d/.test(line) ? undefined : readRouter(line);
      if (!router || router.external)
        builder.notice("left out the routers of other networks, and the links to them");
      if (!router) return;
      builder.addNode({ id: router.id, label: spaced(router.place) || undefined });
      routers.push(router);
    });
    const unlisted = new Set(routers.flatMap(({ inside }) => inside.filter((id) => !builder.has(id))));
    for (const id of unlisted) builder.addNode({ id });
    if (unlisted.size > 0)
      builder.notice(`added ${counted(unlisted.size, "router")} named only as a neighbour`);
    for (const { id, inside } of routers) for (const other of inside) builder.addLink(id, other);
  },
};
