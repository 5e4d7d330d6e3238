import type { Paper } from "../reproduce/paper.js";
import { collaborativePaper } from "./collaborative-paper.js";
import { ribPtPaper } from "./rib-pt-paper.js";

export const broadcastPapers: readonly Paper[] = [ribPtPaper, collaborativePaper];
