const counter: usize = memory.data(4);

/** MurmurHash3's finaliser. */
export function mix(value: u32): u32 {
  let h = (value ^ (value >> 16)) * 0x85ebca6b;
  h = (h ^ (h >> 13)) * 0xc2b2ae35;
  return h ^ (h >> 16);
}

export function seedRandom(seed: u32): void {
  store<u32>(counter, seed);
}

/** Good for back-offs and ranks; not for secrets. */
export function random(): u32 {
  const next = load<u32>(counter) + 0x9e3779b9;
  store<u32>(counter, next);
  return mix(next);
}

/** Uniform in [0, bound), for any bound. */
export function randomBelow(bound: u32): u32 {
  return <u32>((<u64>random() * <u64>bound) >> 32);
}
