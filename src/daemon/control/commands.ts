import { z } from "zod";
import { nameOption } from "../../input/router-settings.js";
import { override } from "../../link/properties.js";
import { InputError, quote } from "../../runtime/errors.js";
import { nodeId, type OptionsOut, parseOptions, type Shape } from "../../runtime/options.js";
import {
  faceKeys,
  hopKeys,
  linkKeys,
  neighbourOf,
  otherRouterHopKeys,
  routeKeys,
  shapeOf,
} from "../config.js";
import type { Daemon } from "../daemon.js";
import { statusOf, summaryOf } from "../status.js";

type Command = (daemon: Daemon, args: unknown) => unknown;

function command<S extends Shape>(keys: S, run: (daemon: Daemon, args: OptionsOut<S>) => unknown): Command {
  return (daemon, args) => run(daemon, parseOptions(keys, args));
}

const changeKeys = {
  face: nodeId(),
  up: z.boolean().optional(),
  cut: z.boolean().optional(),
  link: z.strictObject(linkKeys).optional(),
};

async function changeFace(daemon: Daemon, args: OptionsOut<typeof changeKeys>): Promise<void> {
  const { face, shaper, watch } = await daemon.peer(args.face);
  if (args.link || args.cut !== undefined) {
    if (!shaper) throw new InputError(`the face ${quote(face.label)} was opened without a link to shape`);
    if (args.link) shaper.shape = override(shaper.shape, shapeOf(args.link));
    if (args.cut !== undefined) shaper.setCut(args.cut);
  }
  if (args.up === undefined) return;
  watch?.overrule();
  daemon.forwarder.setFaceUp(face, args.up);
}

/** The commands that only look. */
export const QUERIES: Readonly<Record<string, Command>> = {
  status: command({}, statusOf),
  summary: command({}, summaryOf),
};

export const CHANGES: Readonly<Record<string, Command>> = {
  "add-face": command(faceKeys, async (daemon, face) => void (await daemon.addFace(neighbourOf(face)))),
  "remove-face": command({ face: nodeId() }, (daemon, { face }) => daemon.removeFace(face)),
  "change-face": command(changeKeys, changeFace),
  "add-route": command(routeKeys, (daemon, { prefix, via, cost }) => daemon.addRoute(prefix, via, { cost })),
  "remove-route": command({ prefix: nameOption(), via: nodeId() }, (daemon, { prefix, via }) =>
    daemon.removeRoute(prefix, via),
  ),
  "set-routes": command(
    { prefix: nameOption(), nextHops: z.array(z.strictObject(hopKeys)) },
    async (daemon, { prefix, nextHops }) => {
      const hops = [];
      for (const { via, cost } of nextHops) hops.push({ face: await daemon.faceFor(via), cost });
      daemon.forwarder.setRoutes(prefix, hops);
      daemon.ndn?.rib.refresh(prefix);
    },
  ),
  "route-to-router": command(otherRouterHopKeys, (daemon, { id, via, cost }) =>
    daemon.routeToRouter(id, via, cost),
  ),
  reset: command({}, (daemon) => daemon.forwarder.restart()),
};
