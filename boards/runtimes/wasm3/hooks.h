/* `picket build` includes this in each of wasm3's sources, and puts these in the place of its own names. */
#ifndef HOOKS_H
#define HOOKS_H

#include <stddef.h>

/* For calloc. */
void *code_cache_calloc(size_t count, size_t size);

#endif
