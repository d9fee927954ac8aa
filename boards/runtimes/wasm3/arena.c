#include "arena.h"

#include <string.h>

#include "board.h"

#define ALIGNMENT 8u

static uint8_t *start;
static uint32_t capacity;
static uint32_t used;
static uint32_t peak;
static uint8_t *newest;

void arena_reset(void)
{
    start = board_heap(&capacity);
    capacity -= capacity % ALIGNMENT;
    used = 0;
    newest = NULL;
}

uint32_t arena_peak(void)
{
    return peak;
}

static uint8_t *claim(uint32_t offset, size_t size)
{
    if (size > capacity - offset) return NULL;
    used = offset + (((uint32_t)size + ALIGNMENT - 1) & ~(ALIGNMENT - 1));
    if (used > peak) peak = used;
    newest = start + offset;
    return newest;
}

void *arena_calloc(size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes)) return NULL;
    /* Even an empty block needs an address of its own. */
    uint8_t *block = claim(used, bytes > 0 ? bytes : 1);
    return block ? memset(block, 0, bytes) : NULL;
}

void *arena_realloc(void *block, size_t size)
{
    if (!block) return arena_calloc(1, size);
    const uint32_t offset = (uint32_t)((uint8_t *)block - start);
    if (block == newest) return claim(offset, size);
    /* The old size is not kept. Copying more than that is harmless, as realloc leaves the rest undefined. */
    const size_t most = used - offset;
    uint8_t *moved = claim(used, size);
    return moved ? memcpy(moved, block, size < most ? size : most) : NULL;
}

/* cppcheck-suppress constParameter ; it has the type of free */
void arena_free(void *block)
{
    if (!block || block != newest) return;
    used = (uint32_t)(newest - start);
    newest = NULL;
}
