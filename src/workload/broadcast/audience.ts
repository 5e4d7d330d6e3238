import { z } from "zod";
import { Broadcaster } from "../../app/broadcaster.js";
import type { Outcome } from "../../app/consumer.js";
import { planKeys, planOrder } from "../../app/programme-plan.js";
import type { NetworkOptions } from "../../emulator/options.js";
import type { Strategy } from "../../forwarder/strategy.js";
import { isMapping } from "../../input/document.js";
import type { Figures } from "../../metric/details.js";
import { ratio } from "../../metric/results.js";
import { broadcastExtension } from "../../packet/broadcast.js";
import type { Name } from "../../packet/name.js";
import { makeData } from "../../packet/packets.js";
import { Programme } from "../../packet/programme.js";
import { InputError, under } from "../../runtime/errors.js";
import { type OptionsOut, positiveDuration, probability } from "../../runtime/options.js";
import { UINT32_MAX } from "../../runtime/units.js";
import { AccessProfile } from "../../strategy/broadcast/profile.js";
import { readProfile } from "../../strategy/broadcast/profile-option.js";
import { prefixUris } from "../../table/prefix-map.js";
import { workloadKeys } from "../keys.js";
import type { Demand, WorkloadPlan, WorkloadSetting } from "../workload.js";

const LONGEST_LIFETIME_MS = UINT32_MAX;

/** The options that every broadcast workload takes. The last three are common keys, two with other defaults here. */
export const broadcastOptions = {
  slot: positiveDuration().prefault("1s").describe("How long each item is on air."),
  programme: z
    .strictObject(planKeys)
    .prefault({})
    .describe("{ disks } or { order }; if absent, flat in a random order."),
  channelLoss: probability().default(0).describe("The chance that a client misses a broadcast packet."),
  quietCycles: z
    .int()
    .min(0)
    .default(0)
    .describe("Cycles of the programme that pass before the first request."),
  timeout: workloadKeys.timeout
    .unwrap()
    .optional()
    .describe("A consumer asks again after this long, or as rtt finds; a cycle and a slot if absent."),
  lifetime: workloadKeys.lifetime
    .unwrap()
    .optional()
    .describe("How long routers keep an Interest; twice the timeout if absent."),
  freshness: workloadKeys.freshness,
};

/** What a broadcast workload's demand drives. Times are in slots from the start of the run. */
export interface SlotDemand {
  readonly run: Demand;
  /** When requests may begin. */
  readonly firstSlot: number;
  nowSlots(): number;
  /** Does nothing if the slot lies after the end of the run. */
  at(slot: number, action: () => void): void;
  request(consumer: number, item: number, done?: () => void): void;
}

export interface Audience {
  /** The items' names below the prefix. */
  readonly items: readonly string[];
  /** The true profile of a consumer, which its router's strategy is given. */
  profileOf(consumer: number): AccessProfile;
  start(demand: SlotDemand): void;
}

/** The names "1" to `count`. */
export function numberedItems(count: number): string[] {
  return Array.from({ length: count }, (_, index) => String(index + 1));
}

/** Response time in slots, and where the answers came from. */
class SourceMeter {
  private answered = 0;
  private delayMs = 0;
  private squaresMs2 = 0;
  private readonly sources = { fromOwnCache: 0, fromPeer: 0, fromBroadcast: 0 };

  add({ data, delayMs }: Outcome): void {
    if (!data) return;
    this.answered++;
    this.delayMs += delayMs;
    this.squaresMs2 += delayMs * delayMs;
    this.sources[data.fromCache ? (data.hopCount === 0 ? "fromOwnCache" : "fromPeer") : "fromBroadcast"]++;
  }

  figures(slotMs: number): Figures {
    const shares = Object.entries(this.sources).map(([source, count]) => [
      source,
      ratio(count, this.answered),
    ]);
    const spreadMs = Math.sqrt(Math.max(0, this.answered * this.squaresMs2 - this.delayMs ** 2));
    return {
      responseSlots: ratio(this.delayMs / slotMs, this.answered),
      responseSlotsSd: ratio(spreadMs / slotMs, this.answered),
      ...Object.fromEntries(shares),
    };
  }
}

/** The strategy that governs a prefix, and the prefix for which it was chosen. */
function governor({ strategy, strategies = {} }: NetworkOptions, name: Name): [string, Strategy | undefined] {
  const chosen = prefixUris(name).find((uri) => Object.hasOwn(strategies, uri));
  return chosen ? [chosen, strategies[chosen]] : ["/", strategy];
}

/** For each run's options, the strategy prefixes that follow a broadcast already. */
const FOLLOWED = Symbol("followed");
type Following = NetworkOptions & { readonly [FOLLOWED]?: readonly string[] };

/** Hands each client's router its profile, unless the scenario gives the strategy one, which is then checked. */
function withProfiles(network: Following, { prefix, nodes }: WorkloadSetting, audience: Audience): Following {
  const [chosenFor, strategy] = governor(network, prefix);
  const followed = network[FOLLOWED] ?? [];
  if (strategy?.extension !== broadcastExtension) return network;
  if (followed.includes(chosenFor))
    throw new InputError(`a strategy follows one broadcast, so ${prefix} needs its own under "strategies"`, {
      path: ["workload"],
    });
  const following = { ...network, [FOLLOWED]: [...followed, chosenFor] };
  const { profile } = strategy.given;
  if (profile !== undefined) {
    const path = chosenFor === "/" ? ["strategy"] : ["strategies", chosenFor];
    if (isMapping(profile) && !(profile instanceof AccessProfile))
      under([...path, "profile"], () => readProfile(profile, audience.items));
    return following;
  }
  const consumers = new Map(nodes.map((node, consumer) => [node, consumer]));
  return {
    ...following,
    customize(general, node, at) {
      const own = network.customize?.(general, node, at) ?? general;
      const consumer = consumers.get(node);
      return at.uri === chosenFor && consumer !== undefined
        ? own.with({ profile: audience.profileOf(consumer) })
        : own;
    },
  };
}

/** A broadcaster that every router hears, and an audience that asks for its items. */
export function broadcastPlan(
  options: OptionsOut<typeof broadcastOptions>,
  setting: WorkloadSetting,
  audience: Audience,
): WorkloadPlan {
  const { items } = audience;
  const { slot: slotMs, channelLoss, quietCycles, freshness: freshnessMs } = options;
  const lineup = new Map(items.map((item, index) => [item, [index]]));
  const order = under(["programme"], () =>
    planOrder(options.programme, lineup, setting.random.stream("programme")),
  );
  const programme = new Programme({ prefix: setting.prefix, items, order, slotMs });
  const longestWaitMs = (programme.cycleSlots + 1) * slotMs;
  const { timeout: timeoutMs = longestWaitMs } = options;
  const waitMs = timeoutMs === "rtt" ? longestWaitMs : timeoutMs;
  const { lifetime: lifetimeMs = Math.min(2 * waitMs, LONGEST_LIFETIME_MS) } = options;
  const patience = { timeoutMs, lifetimeMs };
  return {
    countContents: () => items.length,
    configure: (network) => withProfiles(network, setting, audience),
    start(run) {
      const { clock, network, endMs, warmupMs } = run;
      const quietSlots = quietCycles * programme.cycleSlots;
      const firstSlot = Math.max(quietSlots, Math.ceil(run.startMs / slotMs));
      if (quietSlots * slotMs >= endMs)
        throw new InputError(
          `ends before the ${quietSlots} slots of the workload's quietCycles have passed`,
          {
            path: ["duration"],
          },
        );
      const content = { virtualBytes: setting.payloadBytes, freshnessMs };
      new Broadcaster(network.addChannel({ loss: channelLoss }), programme, (name) =>
        makeData(name, content),
      );
      const meter = new SourceMeter();
      audience.start({
        run,
        firstSlot,
        nowSlots: () => clock.now() / slotMs,
        at(slot, action) {
          if (slot * slotMs < endMs) clock.schedule(Math.max(0, slot * slotMs - clock.now()), action);
        },
        request(consumer, item, done) {
          const finish = (outcome: Outcome): void => {
            if (outcome.issuedAtMs >= warmupMs) meter.add(outcome);
            done?.();
          };
          run.request(consumer, programme.names[item] as Name, finish, patience);
        },
      });
      return () => meter.figures(slotMs);
    },
  };
}
