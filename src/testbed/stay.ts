import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { checkSocketPath } from "../daemon/unix-socket.js";
import { fileError } from "../input/files.js";
import type { Scenario } from "../scenario/scenario.js";
import { blueprintOf } from "./blueprint.js";
import { fileNameOf } from "./configs.js";
import { Registrations } from "./registrations.js";
import type { NdnSide } from "./router-process.js";
import { MAX_ROUTERS, Testbed } from "./testbed.js";

/** A router that NDN applications can connect to. */
export interface OpenRouter {
  readonly id: string;
  readonly socket: string;
  /** Its UDP address, and its control socket. */
  readonly address: string;
  readonly control: string;
}

export interface StayOptions {
  /** Where the sockets go. */
  readonly folder: string;
  /** Ends the testbed, which then throws the signal's reason. */
  readonly signal: AbortSignal;
  onReady(routers: OpenRouter[]): void;
  /** Gets what a daemon warns of. */
  onWarning(router: string, warning: string): void;
}

/**
 * Keeps a scenario's routers and links running for NDN applications. Its hosts are left out, since a producer of
 * "/" would answer in an application's place.
 */
export async function stayUp(scenario: Scenario, options: StayOptions): Promise<never> {
  const { folder, signal } = options;
  const blueprint = await blueprintOf(scenario, MAX_ROUTERS, "a testbed that stays up");
  const { routerIds } = blueprint;
  const socketOf = (id: string): string => resolve(folder, `${fileNameOf(id)}.sock`);
  for (const id of routerIds) checkSocketPath(socketOf(id));
  signal.throwIfAborted();
  const registrations = new Registrations(blueprint.plan.graph);
  // Changes of routes keep their order, and wait for the faces.
  let changes: Promise<unknown>;
  const ndnSide = (router: string): NdnSide => ({
    socket: socketOf(router),
    onWarning: (warning) => options.onWarning(router, warning),
    onAnnouncement(announcement) {
      const change = (): Promise<unknown> => {
        registrations.hear(router, announcement);
        const set = (id: string) =>
          testbed.send(id, "set-routes", registrations.route(id, announcement.prefix));
        return Promise.all(routerIds.map(set));
      };
      changes = changes.then(change).catch((error: unknown) => testbed.fail(error));
      return changes;
    },
  });
  const testbed = new Testbed(blueprint, scenario.network.seed, ndnSide);
  const abort = (): void => testbed.fail(signal.reason);
  signal.addEventListener("abort", abort);
  try {
    makeFolder(folder);
    changes = testbed.startRoutersAlone();
    await changes;
    const describe = async (id: string): Promise<OpenRouter> => {
      const { address, control } = testbed.router(id);
      return { id, socket: socketOf(id), address: await address, control: control.path };
    };
    options.onReady(await Promise.all(routerIds.map(describe)));
    return await testbed.unlessFailed(new Promise<never>(() => {}));
  } finally {
    signal.removeEventListener("abort", abort);
    await testbed.close();
  }
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw fileError(folder, error);
  }
}
