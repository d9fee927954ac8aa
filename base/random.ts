/** MurmurHash3's finaliser: a bijection of 32 bits in which every input bit moves every output bit. */
export function mix32(value: number): number {
  let h = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return (h ^ (h >>> 16)) >>> 0;
}

/** The 32-bit key of a named stream of a seed. A seed is any safe integer. */
export function streamKey(seed: number, name: string): number {
  let key = mix32(mix32((seed >>> 0) + 0x9e3779b9) ^ Math.floor(seed / 2 ** 32));
  for (let i = 0; i < name.length; i++) key = mix32(key + name.charCodeAt(i));
  return key;
}

/** The same 32 bits for two numbers in either order. */
export function pairKey(key: number, one: number, other: number): number {
  return mix32(mix32(key + Math.min(one, other)) + Math.max(one, other));
}

/** A standard normal that is a function of 32 well-mixed bits. */
export function normalOf(hash: number): number {
  const radius = Math.sqrt(-2 * Math.log((hash + 1) / 2 ** 32));
  return radius * Math.cos((2 * Math.PI * mix32(hash + 1)) / 2 ** 32);
}

/** A seeded stream (sfc32). Each source of chance takes its own name, so that none disturbs another. */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(seed: number, name = "") {
    const key = streamKey(seed, name);
    this.state.set([key, mix32(key + 1), mix32(seed + 0x7f4a7c15), 1]);
    for (let i = 0; i < 12; i++) this.uint32();
  }

  uint32(): number {
    const s = this.state;
    const out = (s[0] + s[1] + s[3]++) | 0;
    s[0] = s[1] ^ (s[1] >>> 9);
    s[1] = s[2] + (s[2] << 3);
    s[2] = ((s[2] << 21) | (s[2] >>> 11)) + out;
    return out >>> 0;
  }

  /** Uniform in [0, 1). */
  next(): number {
    return this.uint32() / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** A whole number in [0, count). */
  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  /** Standard normal, by Box and Muller. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }
}
