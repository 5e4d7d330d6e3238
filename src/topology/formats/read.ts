import { InputError } from "../../runtime/errors.js";
import { type LinkDetails, MapBuilder } from "../builder.js";
import type { RouterMap } from "../topology.js";
import { brite } from "./brite.js";
import type { ReadHints, TopologyFormat } from "./format.js";
import { gml } from "./gml.js";
import { graphml } from "./graphml.js";
import { minindn } from "./minindn.js";
import { ndnsim } from "./ndnsim.js";
import { rocketfuelCch, rocketfuelIntra } from "./rocketfuel.js";

/** Those with the surest marks come first. */
const FORMATS: readonly TopologyFormat[] = [
  graphml,
  ndnsim,
  minindn,
  brite,
  gml,
  rocketfuelCch,
  rocketfuelIntra,
];

export function isTopologyText(text: string): boolean {
  return FORMATS.some((format) => format.detect(text));
}

/** Reads a topology file's text, whose format it detects. `forced` properties replace every link's. */
export function parseMap(text: string, forced: LinkDetails = {}, hints: ReadHints = {}): RouterMap {
  if (text.trim() === "") throw new InputError("is empty");
  const format = FORMATS.find((candidate) => candidate.detect(text));
  if (!format) {
    throw new InputError(
      `is not a topology in a known format (${FORMATS.map(({ name }) => name).join(", ")})`,
    );
  }
  const builder = new MapBuilder(forced);
  // Names must match however their accents and spaces were typed.
  format.read(text.normalize().replaceAll("\u00a0", " "), builder, hints);
  return builder.build();
}
