import type { Strategy } from "../../forwarder/strategy.js";
import { cbPt } from "./cb-pt.js";
import { collaborative } from "./collaborative.js";
import { pix } from "./pix.js";
import { pt } from "./pt.js";
import { ribPt } from "./rib-pt.js";
import { ribPtPlus } from "./rib-pt-plus.js";

export const broadcastStrategies: readonly Strategy[] = [pix, pt, cbPt, ribPt, ribPtPlus, collaborative];
