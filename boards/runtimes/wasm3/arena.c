#include "arena.h"

#include <string.h>

#include "board.h"

#define ALIGNMENT 8u

/* Arrays, which come from realloc, fill the arena from below, and all else from above. So the newest grows in place. */
static uint8_t *start;
static uint32_t capacity;
static uint32_t low;
static uint32_t high;
static uint32_t peak;
static const uint8_t *newest_array;

void arena_reset(void)
{
    start = board_heap(&capacity);
    capacity -= capacity % ALIGNMENT;
    low = 0;
    high = capacity;
    newest_array = NULL;
}

uint32_t arena_room(void)
{
    return high - low;
}

uint32_t arena_peak(void)
{
    return peak;
}

/* Even an empty block needs an address of its own. */
static uint32_t padded(size_t size)
{
    return size == 0 ? ALIGNMENT : ((uint32_t)size + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
}

static bool fits(size_t size, uint32_t room)
{
    return room > 0 && size <= room;
}

static void note_peak(void)
{
    if (capacity - (high - low) > peak) peak = capacity - (high - low);
}

void *arena_calloc(size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || !fits(bytes, high - low)) return NULL;
    high -= padded(bytes);
    note_peak();
    return memset(start + high, 0, bytes);
}

void *arena_realloc(void *block, size_t size)
{
    const uint32_t from = block ? (uint32_t)((uint8_t *)block - start) : capacity;
    const uint32_t to = block && block == newest_array ? from : low;
    if (!fits(size, high - to)) return NULL;
    low = to + padded(size);
    note_peak();
    newest_array = start + to;
    /* The old size is not kept. Copying more than that is harmless, as realloc leaves the rest undefined. */
    return memmove(start + to, start + from, size < capacity - from ? size : capacity - from);
}

void arena_free(void *block)
{
    (void)block;
}
