import { InputError, unknownName } from "../runtime/errors.js";
import { ccdPaper } from "./ccd.js";
import { collaborativePaper } from "./collaborative.js";
import { type Entrants, LEAGUE, leagueOf } from "./league.js";
import { ndnsimPaper } from "./ndnsim.js";
import type { Paper, Reproduction } from "./paper.js";
import { queryPaper } from "./query.js";
import { ribPtPaper } from "./rib-pt.js";
import { type Runs, runTrials, type TrialOptions } from "./trials.js";
import { webPaper } from "./web.js";

const PAPERS: readonly Paper[] = [
  ccdPaper,
  ribPtPaper,
  collaborativePaper,
  webPaper,
  queryPaper,
  ndnsimPaper,
];

const QUICK =
  "This is a quick run, smaller than the full experiment, and its verdicts are only about itself.";

const UNDECIDED = "A claim is undecided if the confidence interval lies on both sides of what it needs.";

export function findPaper(name: string): Paper {
  const paper = PAPERS.find((other) => other.name === name);
  if (paper) return paper;
  const names = [...PAPERS.map((other) => other.name), LEAGUE];
  throw new InputError(unknownName("paper", name, names));
}

export async function choosePaper(name: string, entrants: Entrants): Promise<Paper> {
  if (name === LEAGUE) return leagueOf(entrants);
  const paper = findPaper(name);
  if (entrants.topology === undefined && !entrants.plugins?.length) return paper;
  throw new InputError(`${name} has a fixed experiment; only ${LEAGUE} takes a topology or plug-ins`);
}

/** Sets each of a paper's claims beside what its runs measured. */
export function reproductionOf(paper: Paper, quick: boolean, runs: Runs): Reproduction {
  const experiment = paper.experiment(quick);
  const { method, seeds, trials } = experiment;
  const made = new Set(trials.flatMap((trial) => runs.of(trial)));
  const [first, ...others] = [...made].filter(({ notices }) => notices.length > 0);
  const more = others.length > 0 ? ` (${others.length} more of the ${made.size} runs have notices)` : "";
  const unanswered = [...made].reduce((sum, { requests, satisfied }) => sum + (requests - satisfied || 0), 0);
  const claims = experiment.claims(runs).map((claim) => ({ ...claim, holds: claim.verdict === "holds" }));
  const sentences = [
    quick && QUICK,
    method,
    seeds === 1 ? "One seed." : `${seeds} seeds.`,
    claims.some(({ verdict }) => verdict === "undecided") && UNDECIDED,
  ];
  return {
    paper: paper.name,
    title: paper.title,
    quick,
    method: sentences.filter(Boolean).join(" "),
    claims,
    figures: experiment.figures(runs),
    standings: experiment.standings?.(runs),
    unanswered,
    notices: first ? [`${first.strategy}, seed ${first.seed}: ${first.notices.join("; ")}${more}`] : [],
  };
}

export async function reproduce(
  paper: Paper,
  { quick = false, ...options }: TrialOptions & { readonly quick?: boolean | undefined } = {},
): Promise<Reproduction> {
  const { trials, seeds } = paper.experiment(quick);
  return reproductionOf(paper, quick, await runTrials(trials, seeds, options));
}
