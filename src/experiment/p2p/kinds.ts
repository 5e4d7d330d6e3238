import type { Definition } from "../../runtime/definition.js";
import { cacheServersKind } from "./cache-servers.js";
import { queryRig } from "./query-rig.js";
import { webRig, webSiteRig } from "./web-rig.js";

/** The workloads and topologies of the p2p schemes. */
export const p2pKinds: readonly Definition[] = [webRig, webSiteRig, queryRig, cacheServersKind];
