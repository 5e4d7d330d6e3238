import { InputError } from "../../runtime/errors.js";
import { type LinkDetails, MapBuilder } from "../builder.js";
import type { RouterMap } from "../topology.js";
import type { TopologyFormat } from "./format.js";
import { ndnsim } from "./ndnsim.js";

const FORMATS: readonly TopologyFormat[] = [ndnsim];

/** Reads a topology file's text, whose format it detects. `forced` properties replace every link's. */
export function parseMap(text: string, forced: LinkDetails = {}): RouterMap {
  const format = FORMATS.find((candidate) => candidate.detect(text));
  if (!format) {
    const problem = text.trim() === "" ? "is empty" : "is not a topology in a known format";
    throw new InputError(`${problem} (${FORMATS.map(({ name }) => name).join(", ")})`);
  }
  const builder = new MapBuilder(forced);
  format.read(text.normalize(), builder);
  return builder.build();
}
