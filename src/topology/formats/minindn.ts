import { InputError, quote, unknownName } from "../../runtime/errors.js";
import { toNumber } from "../../runtime/text.js";
import { parseDurationMs } from "../../runtime/units.js";
import type { LinkDetails, MapBuilder } from "../builder.js";
import { columnsOf, eachLine, readCount, readNumber, readPositive, type TopologyFormat } from "./format.js";

const SECTIONS = ["nodes", "switches", "links", "faces"];

/** Reads `_ key=value ...`, with the keys in lower case. */
function readSettings(text: string): Map<string, string> {
  const pairs = columnsOf(text.replace(/\s+/g, " ").replace(/ ?= ?/g, "=")).filter(
    (pair) => !/^_?$/.test(pair),
  );
  return new Map(
    pairs.map((pair) => {
      const [, key, value = ""] = /^([^=]+)=(.*)$/.exec(pair) ?? [];
      if (key === undefined) throw new InputError(`expected key=value, not ${quote(pair)}`);
      return [key.toLowerCase(), value];
    }),
  );
}

function readLinkSetting(key: string, value: string): LinkDetails | undefined {
  if (key === "delay") return { delayMs: parseDurationMs(value) };
  if (key === "bw") return { bandwidthBps: readPositive("bw, in Mbit/s,", value) * 1e6 };
  if (key === "loss") return { loss: readNumber("loss, in percent,", value.replace(/%$/, ""), 100) / 100 };
  if (key === "max_queue_size") return { queuePackets: readCount(key, value) };
  return undefined;
}

function addNode(line: string, builder: MapBuilder, unused: Set<string>): void {
  const [, id, rest = ""] = /^([^\s:]+)\s*:?(.*)$/.exec(line) ?? [];
  if (id === undefined) throw new InputError(`expected a node such as "a: _", not ${quote(line)}`);
  const settings = readSettings(rest);
  const [x, y] = settings.get("position")?.split(",").map(toNumber) ?? [];
  for (const key of settings.keys()) if (key !== "position") unused.add(key);
  builder.addNode({ id, x, y });
}

function addLink(line: string, builder: MapBuilder, unused: Set<string>): void {
  const [, a, b = "", rest = ""] = /^([^\s:]+)\s*:\s*([^\s:]+)(.*)$/.exec(line) ?? [];
  if (a === undefined) throw new InputError(`expected a link such as "a:b delay=10ms", not ${quote(line)}`);
  const details: LinkDetails = {};
  for (const [key, value] of readSettings(rest)) {
    const setting = readLinkSetting(key, value);
    if (setting) Object.assign(details, setting);
    else unused.add(key);
  }
  builder.addLink(a, b, details, { directed: false });
}

/** Calls `read` for each entry of an INI file, with the name of its section. */
function eachEntry(text: string, read: (section: string, line: string) => void): void {
  let section: string | undefined;
  eachLine(text, (whole) => {
    const line = whole.replace(/(^|\s);.*/, "").trim();
    const heading = /^\[(.*)\]$/.exec(line)?.[1]?.trim().toLowerCase();
    if (heading !== undefined) {
      if (!SECTIONS.includes(heading)) throw new InputError(unknownName("section", heading, SECTIONS));
      section = heading;
    } else if (line !== "") {
      if (!section) throw new InputError(`${quote(line)} comes before the first section`);
      read(section, line);
    }
  });
}

export const minindn: TopologyFormat = {
  name: "Mini-NDN",
  detect: (text) => /^[^\S\n]*\[[^\S\n]*nodes[^\S\n]*\]/im.test(text),
  read(text, builder) {
    const unused = new Set<string>();
    // Sections come in any order, so all nodes are read first.
    eachEntry(text, (section, line) => {
      if (section === "switches")
        builder.notice("switches are not modelled; each runs as a router, with a store");
      if (section === "faces") builder.notice("[faces] is not modelled; every link has a face at each end");
      else if (section !== "links") addNode(line, builder, unused);
    });
    eachEntry(text, (section, line) => {
      if (section === "links") addLink(line, builder, unused);
    });
    if (unused.size > 0)
      builder.notice(`settings that are not modelled: ${[...unused].slice(0, 20).join(", ")}`);
  },
};
