import { z } from "zod";
import type { NetworkCacheOptions, NodeOptions } from "../emulator/options.js";
import { InputError, quote, under } from "../runtime/errors.js";
import { counted, listed } from "../runtime/text.js";
import type { Graph } from "../topology/graph.js";
import { type Budget, shareOut } from "./budget.js";
import type { PlacedWorkload } from "./workloads.js";

const SHARE = /^\s*(\d+(?:\.\d*)?|\.\d+)\s*%\s*$/;

/** Entries, or a share of the catalogue. */
type StoreSize = number | { readonly percent: number };

function readSize(written: number | string): StoreSize | string {
  if (typeof written === "number" && written < 0) return `must be at least 0, not ${written}`;
  if (Number.isSafeInteger(written)) return written as number;
  const percent = Number(SHARE.exec(String(written))?.[1]);
  if (percent <= 100) return { percent };
  if (percent > 100) return `must be at most 100%, not ${written}`;
  const shown = typeof written === "string" ? quote(written) : written;
  return `must be a whole number, or a share of the catalogue such as 1%, not ${shown}`;
}

export function storeSize(): z.ZodType<StoreSize, number | string> {
  // The metadata tells editors what the transform enforces with clearer words.
  const forms = [
    z.number().meta({ type: "integer", minimum: 0 }),
    z.string().meta({ pattern: SHARE.source }),
  ];
  return z.union(forms).transform((written, context) => {
    const size = readSize(written);
    if (typeof size !== "string") return size;
    context.addIssue({ code: "custom", message: size });
    return z.NEVER;
  });
}

/** Workloads under one prefix are taken to ask for the same contents, so the largest of them counts. */
function catalogueSize(workloads: readonly PlacedWorkload[], notices: string[]): number {
  const byPrefix = new Map<string, number>();
  for (const { setting, countContents } of workloads) {
    const { prefix } = setting;
    const contents = countContents(notices);
    if (contents === undefined)
      throw new InputError(
        `cannot be a share, since the workload under ${prefix} has no catalogue of known size`,
      );
    byPrefix.set(prefix.uri, Math.max(contents, byPrefix.get(prefix.uri) ?? 0));
  }
  return [...byPrefix.values()].reduce((sum, contents) => sum + contents, 0);
}

interface WrittenSizes {
  readonly size?: StoreSize | undefined;
  readonly budget?: StoreSize | undefined;
  readonly placement?: Budget["placement"] | undefined;
  readonly nodes?: Readonly<Record<string, StoreSize>> | undefined;
}

/** Turns shares into entries, with a notice where that needs rounding, and labels into ids. Shares out a budget. */
export function sizeStores(
  { size, budget, placement, nodes }: WrittenSizes,
  graph: Graph,
  workloads: readonly PlacedWorkload[],
  notices: string[],
): Pick<NetworkCacheOptions, "size" | "nodes"> {
  let contents: number | undefined;
  const entriesOf = (written: StoreSize, what = "store"): number => {
    if (typeof written === "number") return written;
    contents ??= catalogueSize(workloads, notices);
    const exact = Number(((contents * written.percent) / 100).toPrecision(12));
    const entries = exact > 0 ? Math.max(1, Math.round(exact)) : 0;
    const notice = `a ${what} of ${written.percent}% of ${counted(contents, "content")} is rounded to ${entries}`;
    if (entries !== exact && !notices.includes(notice)) notices.push(notice);
    return entries;
  };
  const byNode = ([name, written]: [string, StoreSize]): [string, number] =>
    under(["nodes", name], () => [graph.idOf(name), entriesOf(written)]);
  const fixed = nodes && Object.fromEntries(Object.entries(nodes).map(byNode));
  if (budget === undefined) {
    if (placement) throw new InputError("needs a cache.budget to share out", { path: ["placement"] });
    return { size: size === undefined ? undefined : under(["size"], () => entriesOf(size)), nodes: fixed };
  }
  // A preset has a size, and --set can add a key but not take one away.
  if (size !== undefined) notices.push("cache.size is not used, since there is a cache.budget");
  const stated = graph.map.nodes.flatMap(({ id, cacheSize }) =>
    cacheSize === undefined ? [] : [[id, cacheSize] as const],
  );
  const asking = new Set(workloads.flatMap(({ setting }) => setting.nodes));
  return under(["budget"], () => {
    const whole = {
      entries: entriesOf(budget, "budget"),
      placement: placement ?? "even",
      fixed: { ...Object.fromEntries(stated), ...fixed },
      asking,
    };
    return { size: 0, nodes: shareOut(whole, graph, notices) };
  });
}

/** Says which routers take a part of the budget, and run a strategy that never fills it. */
export function idleBudgetNotices(
  sizes: NetworkCacheOptions["nodes"],
  routers: Readonly<Record<string, NodeOptions>>,
): string[] {
  const idle = Object.keys(routers).filter((id) => routers[id]?.strategy?.name === "none" && sizes?.[id]);
  if (idle.length === 0) return [];
  return [
    `a part of cache.budget goes to ${listed(idle)}, where the strategy none stores nothing; a size of 0 in cache.nodes leaves a router out`,
  ];
}

/** Says so where every store is full of entries before it is full of bytes, or has no room for a packet. */
export function idleBytesNotices(
  { size, nodes = {}, bytes }: NetworkCacheOptions,
  workloads: readonly PlacedWorkload[],
): string[] {
  if (bytes === undefined) return [];
  // Such a workload's contents have sizes that only it knows.
  if (
    workloads.some(({ plan }) => plan.origins?.some((own) => own.sizeOf ?? own.produce ?? own.payloadBytes))
  )
    return [];
  const eachBytes = Math.max(
    ...workloads.map(({ plan, contents }) => contents.meanPacketBytes(plan.meanBytes)),
  );
  if (bytes > 0 && eachBytes > bytes)
    return [
      `a packet of about ${counted(Math.round(eachBytes), "byte")} is larger than cache.bytes, and is never stored`,
    ];
  if (size === undefined) return [];
  const entries = Object.values(nodes).reduce((a, b) => Math.max(a, b), size);
  if (entries * eachBytes >= bytes) return [];
  return [
    `cache.bytes has little or no effect: a store holds at most ${counted(entries, "packet")}, of about ${counted(Math.round(eachBytes), "byte")} each; raise cache.size or leave it out`,
  ];
}
