/** SipHash-2-4 (Aumasson and Bernstein, 2012) of `length` bytes under the 16-byte key at `key`. */
export function sipHash(key: usize, data: usize, length: i32): u64 {
  const k0 = load<u64>(key);
  const k1 = load<u64>(key, 8);
  let v0 = k0 ^ 0x736f6d6570736575;
  let v1 = k1 ^ 0x646f72616e646f6d;
  let v2 = k0 ^ 0x6c7967656e657261;
  let v3 = k1 ^ 0x7465646279746573;
  // Whole words, then the word that ends in the length, then the finalisation, all through one copy of the round.
  const tail = length & ~7;
  for (let at = 0; at <= tail + 8; at += 8) {
    let word: u64 = 0;
    if (at < tail) {
      word = load<u64>(data + at);
    } else if (at == tail) {
      for (let i = length - 1; i >= tail; i--) word = (word << 8) | load<u8>(data + i);
      word |= (<u64>length) << 56;
    } else {
      v2 ^= 0xff;
    }
    v3 ^= word;
    for (let round = at > tail ? 4 : 2; round > 0; round--) {
      v0 += v1;
      v1 = rotl<u64>(v1, 13) ^ v0;
      v2 += v3;
      v3 = rotl<u64>(v3, 16) ^ v2;
      v0 = rotl<u64>(v0, 32) + v3;
      v3 = rotl<u64>(v3, 21) ^ v0;
      v2 += v1;
      v1 = rotl<u64>(v1, 17) ^ v2;
      v2 = rotl<u64>(v2, 32);
    }
    v0 ^= word;
  }
  return v0 ^ v1 ^ v2 ^ v3;
}
