/** The twins of boards/core/digest.c. */

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/** zlib's CRC-32, which Node has only from 20.15. */
export function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ byte) & 0xff];
  return ~crc >>> 0;
}

const rotate = (value: bigint, bits: bigint): bigint => (value << bits) | (value >> (64n - bits));

/** SipHash-2-4 of a message under a 16-byte key, as 8 bytes. */
export function siphash(key: Uint8Array, message: Uint8Array): Buffer {
  const [k0, k1] = [0, 8].map((at) => Buffer.from(key).readBigUInt64LE(at));
  // Storing into this array wraps each value to 64 bits.
  const v = BigUint64Array.of(
    k0 ^ 0x736f6d6570736575n,
    k1 ^ 0x646f72616e646f6dn,
    k0 ^ 0x6c7967656e657261n,
    k1 ^ 0x7465646279746573n,
  );
  const mix = (sum: number, other: number, bits: bigint): void => {
    v[sum] += v[other];
    v[other] = rotate(v[other], bits) ^ v[sum];
  };
  const rounds = (count: number): void => {
    for (let i = 0; i < count; i++) {
      mix(0, 1, 13n);
      v[0] = rotate(v[0], 32n);
      mix(2, 3, 16n);
      mix(0, 3, 21n);
      mix(2, 1, 17n);
      v[2] = rotate(v[2], 32n);
    }
  };

  const padded = Buffer.alloc(8 * Math.floor(message.length / 8) + 8);
  padded.set(message);
  padded[padded.length - 1] = message.length & 0xff;
  for (let at = 0; at < padded.length; at += 8) {
    const word = padded.readBigUInt64LE(at);
    v[3] ^= word;
    rounds(2);
    v[0] ^= word;
  }
  v[2] ^= 0xffn;
  rounds(4);
  const tag = Buffer.alloc(8);
  tag.writeBigUInt64LE(v[0] ^ v[1] ^ v[2] ^ v[3]);
  return tag;
}
