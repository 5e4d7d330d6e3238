import type { Strategy } from "../../forwarder/strategy.js";

export const p2pStrategies: readonly Strategy[] = [];
