import { InputError, unknownName } from "../../runtime/errors.js";
import { broadcastPapers } from "../broadcast/papers.js";
import { p2pPapers } from "../p2p/papers.js";
import { ccdPaper } from "./ccd.js";
import type { Paper, ReproduceOptions, Reproduction } from "./paper.js";

const PAPERS: readonly Paper[] = [ccdPaper, ...broadcastPapers, ...p2pPapers];

export function findPaper(name: string): Paper {
  const paper = PAPERS.find((other) => other.name === name);
  if (paper) return paper;
  const names = PAPERS.map((other) => other.name);
  throw new InputError(unknownName("paper", name, names));
}

/** Runs a paper's experiment, and sets each of its claims beside what was measured. */
export async function reproduce(name: string, options: ReproduceOptions = {}): Promise<Reproduction> {
  const paper = findPaper(name);
  return { paper: name, title: paper.title, ...(await paper.reproduce(options)) };
}
