import type { Paper } from "../reproduce/paper.js";
import { queryPaper } from "./query-paper.js";
import { webPaper } from "./web-paper.js";

export const p2pPapers: readonly Paper[] = [webPaper, queryPaper];
