import type { Definition } from "../../runtime/definition.js";
import { powerLawKind } from "../../topology/power-law.js";
import { correlated, profiled } from "./correlated.js";
import { peerZipf } from "./peer-zipf.js";

/** The workloads and topologies of the broadcast schemes. */
export const broadcastKinds: readonly Definition[] = [correlated, profiled, peerZipf, powerLawKind];
