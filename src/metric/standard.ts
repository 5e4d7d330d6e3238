import { payloadBytes } from "../packet/packets.js";
import { defineMetric, type Metric } from "./metric.js";
import { ratio } from "./results.js";
import { sumOf } from "./statistics.js";

const byteHitRatio = defineMetric({
  name: "byteHitRatio",
  start(_options, run) {
    let [all, cached] = [0, 0];
    run.onOutcome(({ data }) => {
      if (!data) return;
      all += payloadBytes(data);
      if (data.fromCache) cached += payloadBytes(data);
    });
    return () => ratio(cached, all);
  },
});

const diversity = defineMetric({
  name: "diversity",
  start: (_options, run) => () => {
    const distinct = new Set<string>();
    let copies = 0;
    for (const name of run.storedNames()) {
      distinct.add(name);
      copies++;
    }
    return ratio(distinct.size, copies);
  },
});

const pathStretch = defineMetric({
  name: "pathStretch",
  start(_options, run) {
    let [sum, requests] = [0, 0];
    run.onOutcome(({ data, name }, consumer) => {
      const direct = data && run.hopsToOrigin(consumer, name);
      if (!direct) return;
      sum += data.hopCount / direct;
      requests++;
    });
    return () => ratio(sum, requests);
  },
});

const linkLoad = defineMetric({
  name: "linkLoad",
  start:
    () =>
    ({ links, nodes }) => {
      const routers = new Set(nodes.map(({ id }) => id));
      const loads = links.flatMap(({ from, to, loadBps }) =>
        routers.has(from) && routers.has(to) ? loadBps : [],
      );
      return {
        meanLinkLoadBps: ratio(sumOf(loads), loads.length),
        maxLinkLoadBps: loads.length > 0 ? loads.reduce((most, bps) => Math.max(most, bps)) : null,
      };
    },
});

/** Every run takes these. Their figures are fields of its result, where those of others are `details`. */
export const standardMetrics: readonly Metric[] = [byteHitRatio, diversity, pathStretch, linkLoad];
