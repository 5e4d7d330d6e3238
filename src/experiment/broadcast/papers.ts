import type { Paper } from "../reproduce/paper.js";

export const broadcastPapers: readonly Paper[] = [];
