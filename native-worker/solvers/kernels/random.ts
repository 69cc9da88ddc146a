// The generator of solvers/random.ts for kernels: a Weyl sequence through MurmurHash3's finaliser. Every thread has its
// own state, so seed it afresh for each piece of work, and the order of the pieces will not matter.
let state: u32 = 0;

export function mixBits(bits: u32): u32 {
  bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
  bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
  return bits ^ (bits >> 16);
}

export function seedRandom(seed: u32): void {
  state = seed;
}

export function randomBits(): u32 {
  return mixBits((state += 0x9e3779b9));
}
