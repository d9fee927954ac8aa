#ifndef DIGEST_H
#define DIGEST_H

#include <stdint.h>

#define SIPHASH_KEY_BYTES 16u

/* The CRC-32 of zlib and Ethernet. `crc` is 0, or the result for the bytes before these. */
uint32_t crc32(uint32_t crc, const void *data, uint32_t length);

/* SipHash-2-4 (Aumasson and Bernstein, 2012). */
uint64_t siphash(const uint8_t key[SIPHASH_KEY_BYTES], const uint8_t *data, uint32_t length);

#endif
