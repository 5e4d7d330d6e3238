// The public interface of `crumbnet/udp`. What is exported here keeps working in later releases.

export { DaemonControl } from "./control/client.js";
export type { Daemon, NeighbourOptions } from "./daemon.js";
export { type Connection, type ConnectOptions, connect } from "./host.js";
export { type StartOptions, startDaemon } from "./start.js";
export { type DaemonStatus, type DaemonSummary, statusOf } from "./status.js";
export { WallClock } from "./wall-clock.js";
