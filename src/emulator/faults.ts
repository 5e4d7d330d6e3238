import type { Impairment, Network } from "./network.js";

export type LinkName = readonly [string, string];

/** Something that happens to a network, as plain data. Each kind is the Network method of the like name. */
export type Fault =
  | { readonly kind: "link-down"; readonly link: LinkName; readonly silent?: boolean | undefined }
  | { readonly kind: "link-up"; readonly link: LinkName }
  | { readonly kind: "reroute" }
  | { readonly kind: "restart"; readonly router: string; readonly silent?: boolean | undefined }
  | ({ readonly kind: "impair"; readonly link?: LinkName | undefined } & Impairment);

export type TimedFault = Fault & { readonly atMs: number };

export function applyFault(network: Network, fault: Fault): void {
  if (fault.kind === "link-down") network.failLink(...fault.link, fault);
  else if (fault.kind === "link-up") network.restoreLink(...fault.link);
  else if (fault.kind === "reroute") network.reroute();
  else if (fault.kind === "restart") network.restart(fault.router, fault);
  else network.impair({ loss: fault.loss, jitterMs: fault.jitterMs, duplicate: fault.duplicate }, fault.link);
}

export function scheduleFaults(network: Network, faults: readonly TimedFault[]): void {
  for (const fault of faults) network.clock.at(fault.atMs, () => applyFault(network, fault));
}
