/* The memory of the code cache: blocks of any length, which join their free neighbours when they are given back. */
#ifndef POOL_H
#define POOL_H

#include <stddef.h>
#include <stdint.h>

typedef struct block {
    /* For the use of whoever holds the block. */
    struct block *next;
    /* Of `data`. */
    size_t bytes;
    uint64_t data[];
} block_t;

void pool_reset(void);

/* Adds whatever whole blocks fit in a range. */
void pool_add(void *start, size_t bytes);

/* The first free block of `least` bytes or more, cut down to `most`. NULL if there is none. */
block_t *pool_take(size_t least, size_t most);

/* Gives back all but the first `bytes` of a block. */
void pool_trim(block_t *block, size_t bytes);

void pool_give(block_t *block);

#endif
