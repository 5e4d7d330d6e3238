import type { Strategy } from "../../forwarder/strategy.js";
import type { Policy } from "../../table/eviction/policy.js";

export const broadcastStrategies: readonly Strategy[] = [];
export const broadcastPolicies: readonly Policy[] = [];
