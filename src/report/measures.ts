import { InputError, quote, unknownName } from "../runtime/errors.js";
import type { Group } from "../study/groups.js";
import { distinct } from "./chart.js";
import { wordsFor } from "./labels.js";

export const BOUND = "details.bound.";

export interface Measure {
  readonly id: string;
  /** Its column in results.csv. */
  readonly figure: string;
  readonly title: string;
  readonly yTitle: string;
  readonly meaning: string;
  /** The figures of the bound that are drawn with it. */
  readonly yardsticks?: { readonly bound: string; readonly best: string };
}

export const MEASURES: readonly Measure[] = [
  {
    id: "hit-ratio",
    figure: "hitRatio",
    title: "Hit ratio",
    yTitle: "hit ratio",
    meaning: "The share of answered requests whose Data came from a cache.",
    yardsticks: { bound: "mostHits", best: "bestHitRatio" },
  },
  {
    id: "delay",
    figure: "meanDelayMs",
    title: "Mean delay",
    yTitle: "mean delay, ms",
    meaning: "From a request's first Interest to its Data.",
    yardsticks: { bound: "lowerBoundMs", best: "bestDelayMs" },
  },
  {
    id: "overhead",
    figure: "packetsPerRequest",
    title: "Overhead: all packets",
    yTitle: "packets per request",
    meaning: "Each crossing of a link counts as one.",
  },
  {
    id: "control-overhead",
    figure: "controlPerRequest",
    title: "Overhead: control packets",
    yTitle: "control packets per request",
    meaning: "Updates, pushes and Nacks.",
  },
];

const UNANSWERED: Measure = {
  id: "unanswered",
  figure: "unanswered",
  title: "Unanswered requests",
  yTitle: "unanswered requests per run",
  meaning: "They are not in the hit ratio or the delay.",
};

/** Each is drawn only where it tells something that the hit ratio does not. */
const OTHER_HIT_RATIOS: readonly Measure[] = [
  {
    id: "first-hit-ratio",
    figure: "firstHitRatio",
    title: "Hit ratio at the first try",
    yTitle: "hit ratio",
    meaning:
      "Without the hits of retransmissions, which can find the copy that their own first Interest left.",
  },
  {
    id: "byte-hit-ratio",
    figure: "byteHitRatio",
    title: "Byte hit ratio",
    yTitle: "byte hit ratio",
    meaning: "The share of the answers' payload that came from a cache.",
  },
];

const LINK_LOAD: Measure = {
  id: "link-load",
  figure: "maxLinkLoadBps",
  title: "Load of the busiest link",
  yTitle: "bits per second",
  meaning: "In one direction, between two routers.",
};

/** The figures that plug-ins define. */
function detailMeasures(groups: readonly Group[]): Measure[] {
  const figures = Object.keys(groups[0]?.figures ?? {}).filter(
    (figure) => figure.startsWith("details.") && !figure.startsWith(BOUND),
  );
  return figures.map((figure) => {
    const name = figure.slice("details.".length);
    const id = `details-${encodeURIComponent(name).replaceAll(/[%*]/g, "_")}`;
    return {
      id,
      figure,
      title: name,
      yTitle: name,
      meaning: "A figure of a strategy, a workload or a metric.",
    };
  });
}

/** Those that a report draws unasked. */
export function measuresOf(groups: readonly Group[]): Measure[] {
  const differs = ({ figure }: Measure): boolean =>
    groups.some(
      ({ figures }) => Math.abs(Number(figures[figure]?.mean) - Number(figures.hitRatio?.mean)) > 0.001,
    );
  return [
    ...MEASURES,
    LINK_LOAD,
    ...OTHER_HIT_RATIOS.filter(differs),
    ...(groups.some(({ unanswered }) => unanswered > 0) ? [UNANSWERED] : []),
    ...detailMeasures(groups),
  ];
}

/** The measures of the figures that `--y` names. */
export function chosenMeasures(groups: readonly Group[], figures: readonly string[]): Measure[] {
  const names = Object.keys(groups[0]?.figures ?? {});
  const known = [...MEASURES, LINK_LOAD, ...OTHER_HIT_RATIOS, UNANSWERED, ...detailMeasures(groups)];
  return distinct(figures).map((figure) => {
    if (!names.includes(figure)) throw new InputError(unknownName("figure", figure, names), { file: "--y" });
    if (groups.every((group) => !group.figures[figure]))
      throw new InputError(`no run has a value for ${quote(figure)}`, { file: "--y" });
    const title = wordsFor(figure);
    const id = figure.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`).replaceAll(".", "-");
    return (
      known.find((other) => other.figure === figure) ?? { id, figure, title, yTitle: title, meaning: "" }
    );
  });
}
