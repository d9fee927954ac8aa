/* The two ways to hold a module's threaded code. Each takes a module that is loaded and linked, in a fresh arena. */
#ifndef CODE_CACHE_H
#define CODE_CACHE_H

#include <stdint.h>

#include "wasm3.h"

/* Compiles every function, once and for all. */
M3Result code_compile_whole(IM3Module module);

/*
 * For a module that does not fit whole. A function is compiled when it is called, into pages of its own, and room is
 * made by dropping the function that was used least of late. That may happen in the middle of an event, so only the
 * functions of one chain of calls have to fit together. The module's memory and globals are never touched.
 */
M3Result code_compile_on_demand(IM3Module module);

/* How many calls have had to compile their function since the board started. */
uint32_t code_cache_misses(void);

#endif
