import type { Name } from "../../../packet/name.js";
import { type Data, payloadBytes } from "../../../packet/packets.js";
import { InputError } from "../../../runtime/errors.js";
import { BoundedMap } from "../../../table/bounded-map.js";
import type { Keeper, WebRouter } from "./peer.js";

/**
 * How often a copy may return to the head of the list. The ends of a path keep it longest, their neighbours
 * least, and the peers between take turns, so that adjacent caches come to hold different things.
 */
export function repeatsFor(hops: number, ttl: number): number {
  if (hops === 0 || ttl === 0) return 2;
  if (hops === 1 || ttl === 1) return 0;
  if (hops + ttl >= 8 && hops % 4 === 0 && ttl >= 4) return 2;
  return hops % 2 === 0 ? 1 : 0;
}

interface WaterMarks {
  readonly high: number;
  readonly low: number;
}

/** The paper's cache list. It names its own victims, so it works whatever the store's policy is. */
export class RepeatKeeper implements Keeper {
  /** The store bounds this: it holds the stored names, in order of last access. */
  private readonly copies = new BoundedMap<string, { name: Name; repeats: number }>(Number.POSITIVE_INFINITY);

  constructor(private readonly marks: WaterMarks) {
    if (marks.low > marks.high) {
      throw new InputError(`the low mark, ${marks.low}, is above the high mark, ${marks.high}`, {
        path: ["strategy"],
      });
    }
  }

  keep({ store }: WebRouter, data: Data, hops: number, ttl: number): void {
    const { name } = data;
    const bytes = payloadBytes(data);
    // Room is made first, counting the newcomer. Otherwise a large one would overflow the store, whose policy
    // knows nothing of repeats.
    const fill = (): number =>
      Math.max((store.size + 1) / store.capacity, (store.bytes + bytes) / store.capacityBytes);
    if (!store.has(name) && store.canHold(data) && fill() >= this.marks.high) {
      while (fill() > this.marks.low) {
        const tail = this.copies.pop();
        if (!tail) break;
        if (tail.repeats-- > 0) this.copies.set(tail.name.uri, tail);
        else store.evict(tail.name);
      }
    }
    if (store.insert(data)) this.copies.set(name.uri, { name, repeats: repeatsFor(hops, ttl) });
    else this.forget(name);
  }

  searched(name: Name): void {
    this.copies.get(name.uri);
  }

  /** This peer is now the holder, where Hops is 0. */
  served(name: Name): void {
    const copy = this.copies.get(name.uri);
    if (copy) copy.repeats = repeatsFor(0, 0);
  }

  forget(name: Name): void {
    this.copies.delete(name.uri);
  }
}
