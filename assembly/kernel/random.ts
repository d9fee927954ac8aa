// A counter that is put through a hash, as in SplitMix.

/** 2^32 over the golden ratio. It is odd, so the counter takes every value before it repeats. */
const COUNTER_STEP: u32 = 0x9e3779b9;

@unmanaged
class Generator {
  counter: u32;
}

const generator = changetype<Generator>(memory.data(offsetof<Generator>(), 4));

/** MurmurHash3's finaliser. */
export function mix(value: u32): u32 {
  let h = (value ^ (value >> 16)) * 0x85ebca6b;
  h = (h ^ (h >> 13)) * 0xc2b2ae35;
  return h ^ (h >> 16);
}

export function seedRandom(seed: u32): void {
  generator.counter = seed;
}

/** Good for back-offs and ranks; not for secrets. */
export function random(): u32 {
  generator.counter += COUNTER_STEP;
  return mix(generator.counter);
}

/** Uniform in [0, bound), for any bound: the bound times a random fraction of 32 bits. */
export function randomBelow(bound: u32): u32 {
  return <u32>((<u64>random() * <u64>bound) >> 32);
}
