import type { Definition } from "../../runtime/definition.js";

/** The workloads and topologies of the broadcast schemes. */
export const broadcastKinds: readonly Definition[] = [];
