// Under steady loss no number of retries makes an answer certain. So the judge here compares: the same requests
// must fare no worse with a mesh's alternate routes than with each router's best route alone.

import type { Case, CaseLink, CaseNetwork } from "./case.js";
import type { Violation } from "./violation.js";

const SIDE = 3;
const REQUESTS = 200;

/** Distinct names from one corner of a grid to the other, over links that lose 8% of their packets. */
function lossyGrid(gapMs: number, seed: number): Case {
  const ids = Array.from({ length: SIDE * SIDE }, (_, i) => `r${i + 1}`);
  const links = ids.flatMap((a, i): CaseLink[] =>
    [(i + 1) % SIDE === 0 ? undefined : ids[i + 1], ids[i + SIDE]].flatMap((b) =>
      b ? { a, b, delayMs: 2 } : [],
    ),
  );
  const node = `r${ids.length}`;
  return {
    stores: Object.fromEntries(ids.map((id) => [id, 1])),
    links,
    origins: [{ prefix: "/a", nodes: ["r1"] }],
    requests: Array.from({ length: REQUESTS }, (_, i) => ({ atMs: i * gapMs, node, name: `/a/${i + 1}` })),
    faults: [{ atMs: 0, kind: "impair", loss: 0.08 }],
    seed,
  };
}

/** A busy grid, in which a router hears from its next hops all the time, and an idle one, in which it does not. */
export function lossyGrids(seed: number): Case[] {
  return [lossyGrid(20, seed), lossyGrid(5000, seed)];
}

export function losesForEver({ faults }: Case): boolean {
  const last = faults.findLast((fault) => fault.kind === "impair" && fault.loss !== undefined);
  return last?.kind === "impair" && Boolean(last.loss);
}

export function keepBestRoutesOnly({ origins }: Case, { network }: CaseNetwork): void {
  for (const router of network.routers)
    for (const { prefix } of origins) router.setRoutes(prefix, router.nextHops(prefix).slice(0, 1));
}

/** Returns a list that gains the name and the retransmissions of each request as it ends. */
export function watchRetries({ network }: CaseNetwork): Retried[] {
  const ended: Retried[] = [];
  network.on("outcome", ({ outcome: { name, retransmissions } }) =>
    ended.push({ name: name.uri, retransmissions }),
  );
  return ended;
}

interface Retried {
  readonly name: string;
  readonly retransmissions: number;
}

/** The two runs lose different packets, so only an excess of three standard deviations counts. */
export function worseWithAlternates(mesh: readonly Retried[], single: readonly Retried[]): Violation[] {
  const sum = (all: readonly Retried[], power: number): number =>
    all.reduce((total, { retransmissions }) => total + retransmissions ** power, 0);
  const variance = sum(single, 2) - sum(single, 1) ** 2 / Math.max(single.length, 1);
  if (sum(mesh, 1) <= sum(single, 1) + 3 * Math.sqrt(2 * variance + 1)) return [];
  const worst = mesh.reduce((a, b) => (b.retransmissions > a.retransmissions ? b : a));
  return [
    {
      invariant: "alternates-help",
      name: worst.name,
      expected: `about ${sum(single, 1)} retransmissions in all, as with the best routes alone`,
      actual: `${sum(mesh, 1)}, of which ${worst.retransmissions} were for this name`,
    },
  ];
}
