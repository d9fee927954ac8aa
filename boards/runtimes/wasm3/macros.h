/*
 * A macro is a very short function that only works on its arguments as they lie on the stack. wasm3 compiles its code
 * in place of each call to it, which would take several times as long. An immutable global is one too, for its value.
 * host/module/macros.ts has the same rule.
 */
#ifndef MACROS_H
#define MACROS_H

#include "m3_env.h"

/* As Read_opcode, for the compilation whose `wasm` is at `at`, but it reads on through the macros that are called. */
M3Result macros_read_opcode(m3opcode_t *opcode, bytes_t *at);

#endif
