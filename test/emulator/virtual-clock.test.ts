import fc from "fast-check";
import { expect, test } from "vitest";
import { VirtualClock } from "../../src/emulator/virtual-clock.js";

test("timers and lanes together run by time, and within one time in the order of their scheduling", () => {
  const event = fc.record({ delayMs: fc.constantFrom(0, 1, 2, 5), byLane: fc.boolean(), more: fc.nat(3) });
  const property = fc.property(fc.array(event, { minLength: 1, maxLength: 100, size: "max" }), (events) => {
    const clock = new VirtualClock();
    const [planned, ran]: number[][][] = [[], []];
    const arrive = (_cargo, id: number) => {
      ran.push([clock.now(), id]);
      for (let i = 0; i < events[id].more; i++) scheduleNext();
    };
    const scheduleNext = () => {
      const id = planned.length;
      if (id === events.length) return;
      const { delayMs, byLane } = events[id];
      planned.push([clock.now() + delayMs, id]);
      if (byLane) clock.lane(delayMs).add({ arrive }, {} as any, id);
      else clock.schedule(delayMs, () => arrive(undefined, id));
    };
    while (planned.length < events.length) {
      scheduleNext();
      clock.step();
    }
    while (clock.step());
    expect(ran).toEqual(planned.toSorted((a, b) => a[0] - b[0]));
  });
  fc.assert(property, { seed: 1 });
});
