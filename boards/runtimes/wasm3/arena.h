/*
 * wasm3's heap. Each load starts from an empty arena, so nothing leaks or fragments however often a module traps.
 * wasm3's sources are compiled with these in place of the C library's; its calloc comes by way of the code cache.
 */
#ifndef ARENA_H
#define ARENA_H

#include <stddef.h>
#include <stdint.h>

void arena_reset(void);

/* The bytes that are still free. */
uint32_t arena_room(void);
uint32_t arena_peak(void);

void *arena_calloc(size_t count, size_t size);
void *arena_realloc(void *block, size_t size);

/* Does nothing: all is given back at the next reset. */
void arena_free(void *block);

#endif
