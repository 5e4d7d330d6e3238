import { InputError } from "../../runtime/errors.js";
import { counted } from "../../runtime/text.js";
import { sumOf } from "../statistics.js";
import { largest } from "./largest.js";
import { type Content, type Problem, siteOf } from "./problem.js";

/** Each table of contents by sites, or by stores, takes 8 bytes for each pair, and there are about six. */
const MOST_PAIRS = 1e7;
const MOST_TRIPLES = 4e9;

/** Consumers who ask alike. */
export interface Audience {
  /** The site of each. */
  readonly sites: readonly number[];
  readonly contents: readonly number[];
  /** For each of those contents, the share of all requests that one of these consumers makes for it. */
  readonly shares: Float64Array;
}

/** A network and its demand, in numbers. Delays are there and back, from the consumers' routers. */
export interface Model {
  readonly capacities: readonly number[];
  /** By site and store. */
  readonly storeMs: readonly Float64Array[];
  /** By origin and site. */
  readonly originMs: readonly Float64Array[];
  /** The origin of each content. */
  readonly origins: readonly number[];
  readonly audiences: readonly Audience[];
}

/** Throws an InputError if that is more than can be worked out in a few minutes. */
export function checkFits(contents: number, sites: number, routers: number): void {
  const pairs = Math.max(contents * sites, contents * routers, sites * routers);
  if (pairs <= MOST_PAIRS && contents * sites * routers <= MOST_TRIPLES) return;
  const counts = [
    counted(routers, "router"),
    `${sites.toLocaleString("en-US")} with consumers`,
    ...(contents > 1 ? [`at least ${counted(contents, "content")} worth storing`] : []),
  ];
  throw new InputError(
    `too large to bound: ${counts.join(", ")}; the product of any two may be 10 million, and of three 4 billion`,
  );
}

/** What a content's only copy would save at this store. */
function loneSavingsMs({ audiences, origins, originMs, storeMs }: Model, store: number): Float64Array {
  const savingsMs = new Float64Array(origins.length);
  for (const { sites, contents, shares } of audiences) {
    const byOrigin = originMs.map((delaysMs) =>
      // Where neither can be reached this is NaN.
      sumOf(sites.map((at) => Math.max(0, (delaysMs[at] as number) - (storeMs[at]?.[store] as number)) || 0)),
    );
    for (let index = 0; index < contents.length; index++) {
      const content = contents[index] as number;
      (savingsMs[content] as number) +=
        (shares[index] as number) * (byOrigin[origins[content] as number] as number);
    }
  }
  return savingsMs;
}

/**
 * The problem, cut down to the contents that the best placement may need. If all stores hold n copies, each need
 * only consider the n contents whose only copy would save most there: were it to hold another, one of those n
 * would be stored nowhere, and would do at least as well.
 */
export function candidatesOf(
  model: Model,
  onDone: (done: number) => void,
): { readonly problem: Problem; readonly candidates: readonly number[] } {
  const { capacities, storeMs, origins, originMs } = model;
  const room = sumOf(capacities);
  const found = new Set<number>();
  for (const store of capacities.keys()) {
    if (found.size === origins.length) break;
    for (const content of largest(loneSavingsMs(model, store), room)) found.add(content);
    checkFits(found.size, storeMs.length, capacities.length);
    onDone(store / capacities.length);
  }
  const candidates = [...found].sort((a, b) => a - b);
  const byNumber = new Map<number, Content>(
    candidates.map((content) => [
      content,
      {
        shares: new Float64Array(storeMs.length),
        originMs: originMs[origins[content] as number] as Float64Array,
      },
    ]),
  );
  for (const { sites, contents, shares } of model.audiences) {
    for (const [index, content] of contents.entries()) {
      const row = byNumber.get(content)?.shares;
      if (row) for (const at of sites) (row[at] as number) += shares[index] as number;
    }
  }
  const problem = {
    capacities: capacities.map((capacity) => Math.min(capacity, candidates.length)),
    sites: storeMs.map(siteOf),
    contents: [...byNumber.values()],
  };
  return { problem, candidates };
}
