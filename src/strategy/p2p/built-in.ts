import type { Strategy } from "../../forwarder/strategy.js";
import { queryAll, queryCaching, queryNone } from "./query/strategies.js";
import { active, activeDistributed, distributed, expiring } from "./web/strategies.js";

export const p2pStrategies: readonly Strategy[] = [
  expiring,
  active,
  distributed,
  activeDistributed,
  queryCaching,
  queryAll,
  queryNone,
];
