import { NEGLECTED } from "../forwarder/neglect.js";
import type { Aggregation } from "../forwarder/plane.js";
import type { Strategy } from "../forwarder/strategy.js";
import { InputError, messageOf } from "../runtime/errors.js";
import type { Policy } from "../table/eviction/policy.js";
import { lossyGrids } from "./alternates.js";
import { type CaseOptions, cases } from "./arbitraries.js";
import { type Case, stageCase } from "./case.js";
import { fastCheck } from "./fast-check.js";
import { excerpt, nameIn } from "./history.js";
import { type BuildCase, conformanceJudge, gainJudge, type Judge, trailJudge } from "./judges.js";
import { shrinkCase } from "./shrink.js";
import { InvariantError, type Violation } from "./violation.js";

const UNREPEATABLE: Violation = {
  invariant: "deterministic",
  expected: "a failure to repeat",
  actual: "a pass",
};

export interface SuiteOptions extends CaseOptions {
  /** How many random cases to try; 100 by default. */
  readonly runs?: number | undefined;
  /** 1 by default. */
  readonly seed?: number | undefined;
  /** With `seed`, goes straight to the case that a failure named. */
  readonly path?: string | undefined;
  /** Runs this one case instead of random ones, and needs no fast-check. */
  readonly case?: Case | undefined;
  /** The eviction policy; LRU by default. */
  readonly policy?: Policy | undefined;
  /** "wait" by default. */
  readonly aggregation?: Aggregation | undefined;
}

function judgeSafely(judge: Judge, given: Case, strategy: Strategy, build: BuildCase): Violation[] {
  try {
    return judge(given, strategy, build);
  } catch (error) {
    const message = messageOf(error);
    const name = nameIn(message);
    if (message.endsWith(NEGLECTED))
      return [{ invariant: "answered-once", name, expected: "one Data", actual: message }];
    const stack = error instanceof Error && !(error instanceof InputError) ? error.stack : undefined;
    const actual = stack?.split("\n").slice(0, 3).join("\n") ?? message;
    return [{ invariant: "no-exception", name, expected: "no exception", actual }];
  }
}

/** Runs a failed case again, this time with its packets written down. */
function explain(
  judge: Judge,
  given: Case,
  strategy: Strategy,
  buildCase: BuildCase,
  found: Violation[],
  replay: string,
): InvariantError {
  let history: string[] | undefined;
  judgeSafely(judge, given, strategy, (options) => {
    const built = buildCase(options);
    history ??= built.record();
    return built;
  });
  // The first violation's name: one fault often breaks several, and all of them would be the whole history.
  const lines = excerpt(history ?? [], found[0]?.name);
  const fields = Object.entries(given)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`);
  const context = [
    `${strategy.name} fails on this case. ${replay}`,
    `{\n${fields.join(",\n")}\n}`,
    "",
    ...lines,
  ];
  return new InvariantError(found, context.join("\n"));
}

function runSuite(judge: Judge, strategy: Strategy, options: SuiteOptions): void {
  const { runs = 100, seed = 1, path, policy, aggregation } = options;
  const buildCase =
    (given: Case): BuildCase =>
    (more) =>
      stageCase(given, strategy, { policy, aggregation, ...more });
  const violationsOf = (given: Case): Violation[] => judgeSafely(judge, given, strategy, buildCase(given));
  let given = options.case;
  let replay = "";
  if (!given) {
    const fc = fastCheck();
    // fast-check favours tiny cases, in which nothing crosses.
    const property = fc.property(fc.noBias(cases(options)), (drawn) => violationsOf(drawn).length === 0);
    const { counterexample, counterexamplePath } = fc.check(property, {
      numRuns: runs,
      seed,
      path,
      endOnFailure: true,
    });
    if (!counterexample) return;
    const broken = violationsOf(counterexample[0])[0]?.invariant;
    given = shrinkCase(counterexample[0], (smaller) =>
      violationsOf(smaller).some(({ invariant }) => invariant === broken),
    );
    replay = `To replay it, add the options { seed: ${seed}, path: "${counterexamplePath}" }, or pass it as \`case\`.`;
  }
  const found = violationsOf(given);
  if (found.length === 0 && options.case) return;
  // A strategy that draws on outside state may not fail twice.
  throw explain(judge, given, strategy, buildCase(given), found.length > 0 ? found : [UNREPEATABLE], replay);
}

/**
 * Tries any strategy on random small networks: each request is answered once, PITs drain, tables stay within
 * capacity, packets end, and a second run is the same. With `faults`, alternate routes must also do no harm
 * under loss. Throws an InvariantError with the smallest failing case.
 */
export function checkConformance(strategy: Strategy, options: SuiteOptions = {}): void {
  runSuite(conformanceJudge, strategy, options);
  if (!options.faults || options.shape === "tree" || options.case || options.path) return;
  for (const grid of lossyGrids(options.seed ?? 1))
    runSuite(conformanceJudge, strategy, { ...options, case: grid });
}

/**
 * Tries a scheme of the CLS and CCD family against the six invariants, with overlapping requests. With
 * `faults`, it must answer what can be answered, stay bounded, and have its trails repaired by use.
 */
export function checkTrails(strategy: Strategy, options: SuiteOptions = {}): void {
  runSuite(trailJudge, strategy, options);
}

/**
 * Tries ccd-gain, with any options, against its invariants: entries are sound, complete and exact, and form no
 * loop. With `faults`, it must answer what can be answered, and use must then repair its entries.
 */
export function checkGain(strategy: Strategy, options: SuiteOptions = {}): void {
  runSuite(gainJudge, strategy, options);
}
