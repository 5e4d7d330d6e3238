import type { RouterMap } from "../../topology/topology.js";
import { layOut, type Point } from "../report/layout.js";
import type { Drawing, DrawnNode, HostView } from "./recording.js";

const WIDTH = 840;
const HEIGHT = 560;
const MARGIN = 110;
const HOST_DISTANCE = 78;
/** Down, up, right, left, then the diagonals. */
const DIRECTIONS = [2, 6, 0, 4, 1, 3, 5, 7].map((eighths) => (eighths * Math.PI) / 4);

/** The first direction that is well clear of those taken, or else the clearest. */
function freeDirection(taken: readonly number[]): number {
  const clearance = (angle: number): number =>
    Math.min(Math.PI / 2.5, ...taken.map((other) => Math.acos(Math.cos(angle - other))));
  return DIRECTIONS.reduce((best, angle) => (clearance(angle) > clearance(best) + 0.01 ? angle : best));
}

/** Places the routers, and each host beside its router. */
export function draw(map: RouterMap, hosts: readonly HostView[]): Drawing {
  const inner = layOut(map, { width: WIDTH - 2 * MARGIN, height: HEIGHT - 2 * MARGIN });
  const at = (id: string): Point => {
    const { x, y } = inner.get(id) as Point;
    return { x: x + MARGIN, y: y + MARGIN };
  };
  const nodes: DrawnNode[] = map.nodes.map(({ id, label }) => ({
    id,
    label: id,
    remark: label,
    isHost: false,
    ...at(id),
  }));
  const links: [string, string][] = map.links.map(({ a, b }) => [a, b]);
  const taken = new Map(map.nodes.map(({ id }): [string, number[]] => [id, []]));
  for (const [a, b] of links.flatMap((ends) => [ends, ends.toReversed()]) as [string, string][]) {
    taken.get(a)?.push(Math.atan2(at(b).y - at(a).y, at(b).x - at(a).x));
  }
  const radius = Math.max(7, Math.min(22, 70 / Math.sqrt(nodes.length)));
  let broadcasters = 0;
  for (const { id, routers } of hosts) {
    const [router = "", ...others] = routers;
    if (others.length > 0) {
      nodes.push({ id, label: id, isHost: true, x: 70 + 130 * broadcasters++, y: 30 });
      continue;
    }
    const angle = freeDirection(taken.get(router) ?? []);
    taken.get(router)?.push(angle);
    const { x, y } = at(router);
    const distance = (HOST_DISTANCE * radius) / 22;
    const place = {
      x: Math.round(x + distance * Math.cos(angle)),
      y: Math.round(y + distance * Math.sin(angle)),
    };
    nodes.push({ id, label: id.replace(/@.*/s, ""), isHost: true, ...place });
    links.push([router, id]);
  }
  return { width: WIDTH, height: HEIGHT, radius, nodes, links };
}
