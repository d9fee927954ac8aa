#include "pool.h"

/* Every address and length is a multiple of this, so whatever is cut off a block has room for a header. */
#define UNIT sizeof(block_t)

/* In order of address. */
static block_t *free_blocks;

static size_t rounded_up(size_t bytes)
{
    return (bytes + UNIT - 1) / UNIT * UNIT;
}

static block_t *after(block_t *block)
{
    return block + 1 + block->bytes / UNIT;
}

static void join_next(block_t *block)
{
    if (after(block) != block->next) return;
    block->bytes += UNIT + block->next->bytes;
    block->next = block->next->next;
}

void pool_reset(void)
{
    free_blocks = NULL;
}

void pool_give(block_t *block)
{
    block_t *before = NULL;
    block_t **link = &free_blocks;
    while (*link && *link < block) {
        before = *link;
        link = &before->next;
    }
    block->next = *link;
    *link = block;
    join_next(block);
    if (before) join_next(before);
}

void pool_add(void *start, size_t bytes)
{
    const size_t skipped = rounded_up((uintptr_t)start) - (uintptr_t)start;
    if (bytes < skipped + UNIT) return;
    block_t *block = (void *)((uint8_t *)start + skipped);
    block->bytes = (bytes - skipped) / UNIT * UNIT - UNIT;
    pool_give(block);
}

void pool_trim(block_t *block, size_t bytes)
{
    const size_t kept = rounded_up(bytes);
    if (kept >= block->bytes) return;
    const size_t spare = block->bytes - kept;
    block->bytes = kept;
    pool_add(after(block), spare);
}

block_t *pool_take(size_t least, size_t most)
{
    block_t **link = &free_blocks;
    while (*link && (*link)->bytes < least) link = &(*link)->next;
    block_t *block = *link;
    if (!block) return NULL;
    *link = block->next;
    block->next = NULL;
    pool_trim(block, most);
    return block;
}
