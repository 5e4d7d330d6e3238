import type { Pending, Router } from "../../forwarder/router.js";

/** A timer or a late packet may outlast the entry that it was meant for. */
export function isWaiting(router: Pick<Router, "pending">, pending: Pending): boolean {
  return router.pending(pending.name).includes(pending);
}

/** A nonce that has been out once is dead wherever it was refused, so each further attempt needs a new one. */
export function nonceFor(router: Pick<Router, "nonce">, pending: Pending): number {
  return pending.outRecords.length === 0 ? pending.interest.nonce : router.nonce();
}

/** Ties notices to the search or the query that they belong to. Never 0, which is an absent field. */
export function newId(router: Pick<Router, "nonce">): number {
  return router.nonce() || 1;
}
