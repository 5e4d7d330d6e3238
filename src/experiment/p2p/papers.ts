import type { Paper } from "../reproduce/paper.js";

export const p2pPapers: readonly Paper[] = [];
