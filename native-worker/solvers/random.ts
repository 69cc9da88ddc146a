/** A small seeded generator (a Weyl sequence through MurmurHash3's finaliser), the same on every platform. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x2c1b3c6d) ^ 0x51ed270b;
  }

  /** Uniform in [from, to). */
  uniform(from = 0, to = 1): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return from + ((to - from) * ((bits ^ (bits >>> 16)) >>> 0)) / 2 ** 32;
  }

  /** Uniform among 0 to count - 1. */
  index(count: number): number {
    return Math.floor(this.uniform(0, count));
  }

  normal(deviation = 1): number {
    return deviation * Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(this.uniform(0, 2 * Math.PI));
  }
}
