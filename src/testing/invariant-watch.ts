import type { Network } from "../emulator/network.js";
import { AnswerWatch } from "./answer-watch.js";
import { type TrailCheckOptions, trailViolations } from "./table-checks.js";
import { ENDLESS, InvariantError, type Violation } from "./violation.js";

export interface InvariantWatch {
  /** Lets the network settle, and returns what breaks any of the six invariants. */
  violations(): Violation[];
  /** The same, but throws an InvariantError if anything does. */
  check(): void;
}

/** Starts watching a network for the six invariants of the trail schemes. Call it before the first request. */
export function watchInvariants(network: Network, options: TrailCheckOptions = {}): InvariantWatch {
  const answers = new AnswerWatch(network);
  const violations = (): Violation[] => {
    if (!network.settle()) return [ENDLESS];
    const dumps = network.routers.map((router) => router.dump());
    return [...trailViolations(dumps, options), ...answers.unanswered, ...answers.surplus];
  };
  return {
    violations,
    check() {
      const found = violations();
      if (found.length > 0) throw new InvariantError(found);
    },
  };
}
