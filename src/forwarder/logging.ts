import type { Logger } from "pino";
import { kindOf } from "./counters.js";
import type { ForwarderEvent, Observer } from "./events.js";

/** An event as flat JSON. */
function flatten(event: ForwarderEvent): Record<string, unknown> {
  if (!("face" in event)) return { name: event.name.uri };
  const { face, packet } = event;
  return {
    face: face.label,
    kind: packet && kindOf(packet),
    name: packet?.name.uri,
    ...(packet?.type === "interest" && {
      nonce: packet.nonce,
      returnedflag: packet.returnedflag,
      v: packet.v,
    }),
    reason: event.type === "drop" ? event.reason : packet?.type === "nack" ? packet.reason : undefined,
  };
}

/**
 * Logs drops and expiries at level debug, and every other event at level trace. Above those levels there
 * is no observer at all, so the pipelines pay nothing.
 */
export function logObserver(logger: Logger, node: string, now: () => number): Observer | undefined {
  if (!logger.isLevelEnabled("debug")) return undefined;
  return (event) => {
    const level = event.type === "drop" || event.type === "expire" ? "debug" : "trace";
    if (logger.isLevelEnabled(level)) logger[level]({ node, timeMs: now(), ...flatten(event) }, event.type);
  };
}
