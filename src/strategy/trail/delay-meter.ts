import type { Face } from "../../forwarder/face.js";
import { UINT32_MAX } from "../../runtime/units.js";

/** The weight of a new sample, as in TCP's smoothed round-trip time. */
const GAIN = 1 / 8;

/**
 * One router's round-trip times. It measures the link to its parent as the wait for Data less the time that
 * the parent says it held the Interest, so no two clocks need agree. Children report their own links.
 */
export class DelayMeter {
  private readonly linksUs = new WeakMap<Face, number>();
  /** By the FIB entry's list of next hops, so that a changed route starts afresh. */
  private readonly originsUs = new WeakMap<object, number>();

  linkUs(face: Face | undefined): number {
    return Math.round((face && this.linksUs.get(face)) ?? 0);
  }

  knows(face: Face): boolean {
    return this.linksUs.has(face);
  }

  originUs(route: object): number | undefined {
    return this.originsUs.get(route);
  }

  childReported(child: Face, linkUs: number): void {
    if (linkUs > 0) this.linksUs.set(child, linkUs);
  }

  sample(parent: Face, linkUs: number): void {
    const smoothed = this.linksUs.get(parent) ?? linkUs;
    this.linksUs.set(parent, smoothed + GAIN * (linkUs - smoothed));
  }

  parentReported(route: object, parent: Face, beyondUs: number): void {
    if (this.knows(parent)) this.originsUs.set(route, Math.min(beyondUs + this.linkUs(parent), UINT32_MAX));
  }
}
