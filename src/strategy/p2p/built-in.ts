import type { Strategy } from "../../forwarder/strategy.js";
import type { Policy } from "../../table/eviction/policy.js";

export const p2pStrategies: readonly Strategy[] = [];
export const p2pPolicies: readonly Policy[] = [];
