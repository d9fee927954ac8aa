/*
 * Addition of doubles, linked in place of libgcc's. On Cortex-M3 and up, that rounds some differences one unit wrong,
 * and a board must get the very bits that WebAssembly prescribes. The operands come in core registers whatever the
 * floating-point ABI, so they are declared as integers.
 */
#include <stdint.h>

#define SIGN (UINT64_C(1) << 63)
#define FRACTION_BITS 52
#define HIDDEN_BIT (UINT64_C(1) << FRACTION_BITS)
#define INFINITE (UINT64_C(0x7FF) << FRACTION_BITS)
#define QUIET_NAN (INFINITE | HIDDEN_BIT >> 1)

/* A significand is held with its leading bit at 61, above spare bits for rounding and below room for a carry. */
#define SPARE_BITS 9
#define LEADING_BIT (HIDDEN_BIT << SPARE_BITS)

/* A subnormal number has the exponent of the least normal one. */
static uint32_t exponent_of(uint64_t magnitude)
{
    return magnitude < HIDDEN_BIT ? 1 : (uint32_t)(magnitude >> FRACTION_BITS);
}

static uint64_t significand_of(uint64_t magnitude)
{
    return (magnitude - ((uint64_t)(exponent_of(magnitude) - 1) << FRACTION_BITS)) << SPARE_BITS;
}

/* The lowest bit of the result tells whether anything was shifted out. */
static uint64_t shift_sticky(uint64_t value, uint32_t bits)
{
    if (bits > 62) return value != 0;
    const uint64_t kept = value >> bits;
    return kept | (kept << bits != value);
}

uint64_t __wrap___aeabi_dadd(uint64_t x, uint64_t y)
{
    const uint64_t signed_larger = (x & ~SIGN) >= (y & ~SIGN) ? x : y;
    const uint64_t sign = signed_larger & SIGN;
    const uint64_t larger = signed_larger & ~SIGN;
    const uint64_t smaller = (x ^ y ^ signed_larger) & ~SIGN;
    if ((x ^ y) == SIGN) return larger >= INFINITE ? QUIET_NAN : 0;
    if (larger >= INFINITE) return larger > INFINITE ? larger | QUIET_NAN : signed_larger;
    if (smaller == 0) return signed_larger;

    uint32_t exponent = exponent_of(larger);
    const uint64_t aligned = shift_sticky(significand_of(smaller), exponent - exponent_of(smaller));
    uint64_t sum = significand_of(larger) + (((x ^ y) & SIGN) ? -aligned : aligned);
    if (sum >= 2 * LEADING_BIT) {
        sum = sum >> 1 | (sum & 1);
        exponent++;
    }
    for (; sum < LEADING_BIT && exponent > 1; exponent--) sum <<= 1;

    /* To the nearest, and ties to even. The leading bit, and any carry from rounding, add to the exponent. */
    const uint64_t rounded = (sum + (1u << (SPARE_BITS - 1)) - 1 + (sum >> SPARE_BITS & 1)) >> SPARE_BITS;
    const uint64_t magnitude = ((uint64_t)(exponent - 1) << FRACTION_BITS) + rounded;
    return sign | (magnitude < INFINITE ? magnitude : INFINITE);
}

uint64_t __wrap___aeabi_dsub(uint64_t x, uint64_t y)
{
    return __wrap___aeabi_dadd(x, y ^ SIGN);
}
