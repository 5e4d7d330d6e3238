import type { Definition } from "../../runtime/definition.js";

/** The workloads and topologies of the p2p schemes. */
export const p2pKinds: readonly Definition[] = [];
