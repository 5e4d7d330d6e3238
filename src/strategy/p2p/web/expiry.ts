import type { Name } from "../../../packet/name.js";
import type { Data } from "../../../packet/packets.js";
import { BoundedMap } from "../../../table/bounded-map.js";
import type { Keeper, WebRouter } from "./peer.js";

/** Drops each copy a fixed time after it was stored. The store's own policy makes room before that. */
export class ExpiryKeeper implements Keeper {
  /** The store bounds this: it holds the stored names, in the order of their arrival. */
  private readonly copies = new BoundedMap<string, { name: Name; dueMs: number }>(Number.POSITIVE_INFINITY);
  private armed = false;

  constructor(private readonly lifetimeMs: number) {}

  keep(router: WebRouter, data: Data): void {
    const { name } = data;
    if (router.store.insert(data)) this.copies.set(name.uri, { name, dueMs: router.now() + this.lifetimeMs });
    else this.forget(name);
    this.arm(router);
  }

  forget(name: Name): void {
    this.copies.delete(name.uri);
  }

  private arm(router: WebRouter): void {
    const dueMs = this.armed ? undefined : this.copies.oldest()?.dueMs;
    if (dueMs === undefined) return;
    this.armed = true;
    router.schedule(Math.max(0, dueMs - router.now()), () => {
      for (let copy = this.copies.oldest(); copy && copy.dueMs <= dueMs; copy = this.copies.oldest()) {
        this.copies.pop();
        router.store.remove(copy.name);
      }
      this.armed = false;
      this.arm(router);
    });
  }
}
