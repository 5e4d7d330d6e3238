import type { Forwarder } from "../forwarder/forwarder.js";
import { Emitter } from "../runtime/emitter.js";
import { extend } from "../runtime/extend.js";
import type { NetworkEvent } from "./events.js";
import type { Medium } from "./link.js";

/** Starts to observe every link and router. */
export function eventsOf(medium: Medium, routers: readonly Forwarder[]): Emitter<NetworkEvent> {
  const events = new Emitter<NetworkEvent>();
  const { clock } = medium;
  medium.observer = (event) => events.emit(extend(event, { timeMs: clock.now() }));
  for (const router of routers)
    router.observe((event) => events.emit(extend(event, { node: router.id, timeMs: clock.now() })));
  return events;
}
