/** A 32-bit hash of a string: FNV-1a over its UTF-16 units. */
export function hashText(text: string, basis = 0x811c9dc5): number {
  let hash = basis;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash | 0;
}

/**
 * A seeded stream of pseudo-random numbers (the SFC32 generator). It lives here, not in a dependency,
 * because a published seed must give the same numbers in every release.
 */
export class Random {
  private readonly path: string;
  private readonly state = new Int32Array(4);

  constructor(seed: number | string) {
    this.path = String(seed);
    this.state.set([0x811c9dc5, 0x3c6ef372, 0x510e527f].map((basis) => hashText(this.path, basis)));
    for (let i = 0; i < 16; i++) this.int32();
  }

  /** An independent stream. It depends on the seed and the labels alone, not on what has been drawn. */
  stream(label: string): Random {
    return new Random(`${this.path}\n${label}`);
  }

  /** A signed 32-bit integer. */
  int32(): number {
    const state = this.state;
    const b = state[1] as number;
    const c = state[2] as number;
    const counter = state[3] as number;
    const result = ((state[0] as number) + b + counter) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    state[3] = counter + 1;
    return result;
  }

  /** Uniform in [0, 1), with 53 bits. */
  float(): number {
    return ((this.int32() >>> 5) * 2 ** 26 + (this.int32() >>> 6)) / 2 ** 53;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return Math.floor(this.float() * count);
  }

  chance(probability: number): boolean {
    return this.float() < probability;
  }

  exponential(mean: number): number {
    return -mean * Math.log(1 - this.float());
  }
}
