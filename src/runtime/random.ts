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
  /** Three hashes of the seed and the labels. */
  private readonly seedA: number;
  private readonly seedB: number;
  private readonly seedC: number;
  private a: number;
  private b: number;
  private c: number;
  private counter = 0;

  constructor(seed: number | string);
  /** @internal This is `parent.stream(label)`. */
  constructor(label: string, parent: Random);
  constructor(seed: number | string, parent?: Random) {
    const text = parent ? `\n${seed}` : String(seed);
    this.a = this.seedA = hashText(text, parent?.seedA ?? 0x811c9dc5);
    this.b = this.seedB = hashText(text, parent?.seedB ?? 0x3c6ef372);
    this.c = this.seedC = hashText(text, parent?.seedC ?? 0x510e527f);
    for (let i = 0; i < 16; i++) this.int32();
  }

  /** An independent stream. It depends on the seed and the labels alone, not on what has been drawn. */
  stream(label: string): Random {
    return new Random(label, this);
  }

  /** A signed 32-bit integer. */
  int32(): number {
    const { a, b, c, counter } = this;
    const result = (a + b + counter) | 0;
    this.a = b ^ (b >>> 9);
    this.b = (c + (c << 3)) | 0;
    this.c = (((c << 21) | (c >>> 11)) + result) | 0;
    this.counter = (counter + 1) | 0;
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
