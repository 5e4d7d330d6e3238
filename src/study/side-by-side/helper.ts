// A thread that makes those of a scenario's runs that no other has taken.

import { parentPort, workerData } from "node:worker_threads";
import { Document } from "../../input/document.js";
import { RunError } from "../../runtime/errors.js";
import { collectGarbage } from "../../runtime/memory.js";
import { scenarioOf } from "../../scenario/scenario.js";
import { type Briefing, type Delivery, runOne, take } from "./board.js";

const { scenario: written, folder, board, large } = workerData as Briefing;
const scenario = await scenarioOf(Document.of(written, folder));

function endingOf(index: number): Delivery[1] {
  try {
    return runOne(scenario, index, board);
  } catch (error) {
    if (error instanceof RunError) return error.message;
    throw error;
  }
}

const order = [...scenario.strategies.keys()];
for (const index of large ? order : order.reverse()) {
  if (!take(board, index)) continue;
  const ending = endingOf(index);
  // The result is about to be copied twice, and the network should be gone by then.
  if (large) collectGarbage();
  parentPort?.postMessage([index, ending] satisfies Delivery);
}
