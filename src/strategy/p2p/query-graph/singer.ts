/** The finite field of q = p^m elements, each written as the number whose base-p digits are its coefficients. */
class Field {
  /** The powers of a primitive element, and their inverse. */
  private readonly powers: number[];
  private readonly logs: number[] = [];

  constructor(
    private readonly p: number,
    private readonly q: number,
  ) {
    let powers: number[] = [];
    for (let carry = 1; powers.length !== q - 1; carry++) powers = this.powersOfX(carry);
    this.powers = powers;
    for (const [log, element] of powers.entries()) this.logs[element] = log;
  }

  add(a: number, b: number): number {
    let sum = 0;
    for (let unit = 1; unit < this.q; unit *= this.p) {
      sum += ((Math.floor(a / unit) + Math.floor(b / unit)) % this.p) * unit;
    }
    return sum;
  }

  multiply(a: number, b: number): number {
    if (a === 0 || b === 0) return 0;
    return this.powers[((this.logs[a] as number) + (this.logs[b] as number)) % (this.q - 1)] as number;
  }

  /** The cycle 1, x, x², ... when x^m stands for `carry`; empty if it never returns to 1. */
  private powersOfX(carry: number): number[] {
    const { p, q } = this;
    const powers: number[] = [];
    for (let element = 1; powers.length < q; ) {
      powers.push(element);
      const overflow = Math.floor((element * p) / q);
      element = (element * p) % q;
      for (let i = 0; i < overflow; i++) element = this.add(element, carry);
      if (element === 1) return powers;
    }
    return [];
  }
}

/** The prime of which q is a power, if there is one. */
function primeOf(q: number): number | undefined {
  if (q < 2) return undefined;
  let p = 2;
  while (q % p !== 0) p++;
  let power = p;
  while (power < q) power *= p;
  return power === q ? p : undefined;
}

function coversAll(n: number, marks: readonly number[]): boolean {
  return new Set(marks.flatMap((a) => marks.map((b) => (a - b + n) % n))).size === n;
}

/**
 * The q offsets of a Singer difference set for n = q² + q + 1, or undefined unless q is a prime power. Its
 * marks are the zeros of a third-order recurrence over GF(q) that visits every point of the projective plane.
 */
export function singerOffsets(q: number): number[] | undefined {
  const p = primeOf(q);
  if (p === undefined) return undefined;
  const field = new Field(p, q);
  const n = q * q + q + 1;
  for (let choice = 1; ; choice++) {
    const [a, b, c] = [choice % q, Math.floor(choice / q) % q, Math.floor(choice / q / q)];
    const marks: number[] = [];
    for (let i = 0, x = 0, y = 0, z = 1; i < n; i++) {
      if (x === 0) marks.push(i);
      const next = field.add(field.add(field.multiply(a, x), field.multiply(b, y)), field.multiply(c, z));
      [x, y, z] = [y, z, next];
    }
    if (marks.length === q + 1 && coversAll(n, marks)) return marks.slice(1);
  }
}
