import { lfu } from "./lfu.js";
import type { Policy } from "./policy.js";
import { fifo, lru } from "./queues.js";
import { randomEviction } from "./random.js";

export const builtInPolicies: readonly Policy[] = [lru, fifo, lfu, randomEviction];
