/* This relies on the extents of functions and globals, and on a compilation's `wasm`, `wasmEnd`, `module` and `function`. */
#include "macros.h"

#include <stdbool.h>
#include <stddef.h>

/* Of its body. The code of a longer one would take more RAM than the calls. */
#define MAX_MACRO_BYTES 14
#define MORE_DIGITS 0x80u

enum {
    OP_CALL = 0x10,
    OP_SELECT = 0x1B,
    OP_LOCAL_GET = 0x20,
    OP_GLOBAL_GET = 0x23,
    OP_FIRST_LOAD = 0x28,
    OP_LAST_STORE = 0x3E,
    OP_I32_CONST = 0x41,
    OP_I64_CONST = 0x42,
    OP_F32_CONST = 0x43,
    OP_F64_CONST = 0x44,
    OP_LAST_NUMERIC = 0xBF,
};

/* `end` is just after its `end` instruction. */
typedef struct {
    bytes_t code;
    bytes_t end;
} macro_t;

static const macro_t no_macro = {NULL, NULL};

/* Where the caller goes on, while a macro is being read. */
static bytes_t after_use;

static bytes_t after_number(bytes_t at)
{
    while (*at & MORE_DIGITS) at++;
    return at + 1;
}

/* NULL if the instruction needs a frame of its own. */
static bytes_t after_instruction(bytes_t at)
{
    const uint8_t op = *at++;
    if (op == OP_CALL || op == OP_GLOBAL_GET || op == OP_I32_CONST || op == OP_I64_CONST) return after_number(at);
    if (op >= OP_FIRST_LOAD && op <= OP_LAST_STORE) return after_number(after_number(at));
    if (op == OP_F32_CONST) return at + sizeof(float);
    if (op == OP_F64_CONST) return at + sizeof(double);
    return op == OP_SELECT || (op > OP_F64_CONST && op <= OP_LAST_NUMERIC) ? at : NULL;
}

/* Its code is what follows the `local.get` of each parameter. */
static macro_t function_as_macro(const M3Function *function)
{
    if (!function->wasm) return no_macro;
    bytes_t code = after_number(function->wasm);
    if (function->wasmEnd - code > MAX_MACRO_BYTES || *code++ != 0) return no_macro;
    for (uint32_t i = 0; i < function->funcType->numArgs; i++, code += 2) {
        if (code[0] != OP_LOCAL_GET || code[1] != i) return no_macro;
    }
    bytes_t at = code;
    while (at && at + 1 < function->wasmEnd) at = after_instruction(at);
    return at ? (macro_t){code, function->wasmEnd} : no_macro;
}

static macro_t global_as_macro(const M3Global *global)
{
    if (global->isMutable || global->imported) return no_macro;
    return (macro_t){global->initExpr, global->initExpr + global->initExprSize};
}

static bool is_in_macro(const M3Compilation *compilation)
{
    return compilation->wasmEnd != compilation->function->wasmEnd;
}

/* False if the next instruction names none. */
static bool enter_macro(M3Compilation *compilation)
{
    const uint8_t op = *compilation->wasm;
    bytes_t at = compilation->wasm + 1;
    uint32_t index;
    if ((op != OP_CALL && op != OP_GLOBAL_GET) || ReadLEB_u32(&index, &at, compilation->wasmEnd)) return false;
    const macro_t macro = op == OP_CALL ? function_as_macro(&compilation->module->functions[index])
                                        : global_as_macro(&compilation->module->globals[index]);
    if (!macro.code || macro.end == compilation->wasmEnd) return false;
    after_use = at;
    compilation->wasm = macro.code;
    compilation->wasmEnd = macro.end;
    return true;
}

/* False unless only the macro's `end` is left. */
static bool leave_macro(M3Compilation *compilation)
{
    if (compilation->wasm + 1 < compilation->wasmEnd) return false;
    compilation->wasm = after_use;
    compilation->wasmEnd = compilation->function->wasmEnd;
    return true;
}

M3Result macros_read_opcode(m3opcode_t *opcode, bytes_t *at)
{
    M3Compilation *compilation = (M3Compilation *)((uintptr_t)at - offsetof(M3Compilation, wasm));
    /* The value of a global is compiled too, and is in no function. */
    for (bool moved = compilation->function != NULL; moved;) {
        moved = is_in_macro(compilation) ? leave_macro(compilation) : enter_macro(compilation);
    }
    return Read_opcode(opcode, at, compilation->wasmEnd);
}
