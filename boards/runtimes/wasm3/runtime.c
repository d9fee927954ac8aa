/* Interprets a module with wasm3. That trusts its input, so only modules that the host has validated come here. */
#include "runtime.h"

#include <string.h>

#include "arena.h"
#include "board.h"
#include "code-cache.h"
#include "m3_env.h"
#include "macros.h"
#include "picket_abi.h"

/* wasm3's own stack, which holds the locals and constants of each call. */
#define VALUE_STACK_BYTES 4096u

typedef struct {
    const char *name;
    uint8_t kind;
    uint8_t arguments;
} import_t;

static const import_t imports[] = {
#define IMPORT(name, kind, scalars, data) {#name, kind, (scalars) + 2 * (data)},
    PICKET_ACTIONS(IMPORT)
#undef IMPORT
};

const char runtime_name[] = "wasm3";
const bool runtime_interprets = true;

static IM3Function event_function;

/* wasm3 calls this before each call within the module, and each of those deepens the C stack. */
M3Result m3_Yield(void)
{
    return board_stack_has_room() ? m3Err_none : m3Err_trapStackOverflow;
}

/* wasm3's compiler calls this in place of Read_opcode. It recurses for each block, and may run on top of any call. */
M3Result guarded_read_opcode(m3opcode_t *opcode, bytes_t *at, cbytes_t end)
{
    (void)end;
    return board_stack_has_room() ? macros_read_opcode(opcode, at) : m3Err_trapStackOverflow;
}

static const void *call_import(IM3Runtime runtime, IM3ImportContext context, uint64_t *stack, void *memory)
{
    (void)runtime;
    (void)memory;
    const import_t *import = context->userdata;
    uint32_t arguments[RUNTIME_MAX_ARGUMENTS] = {0};
    for (uint8_t i = 0; i < import->arguments; i++) memcpy(&arguments[i], &stack[i], sizeof arguments[i]);
    return runtime_on_import(import->kind, arguments);
}

static M3Result link_imports(IM3Module module)
{
    static const char *const signatures[] = {"v()", "v(i)", "v(ii)", "v(iii)", "v(iiii)"};
    for (const import_t *import = imports; import < imports + sizeof imports / sizeof imports[0]; import++) {
        const M3Result result =
            m3_LinkRawFunctionEx(module, "picket", import->name, signatures[import->arguments], call_import, import);
        /* A module imports only the actions that it uses. */
        if (result && result != m3Err_functionLookupFailed) return result;
    }
    return m3Err_none;
}

static M3Result ask(IM3Runtime runtime, const char *name, uint32_t *answer)
{
    IM3Function function;
    const void *results[] = {answer};
    M3Result result = m3_FindFunction(&function, runtime, name);
    if (!result) result = m3_Call(function, 0, NULL);
    return result ? result : m3_GetResults(function, 1, results);
}

static bool is_out_of_heap(M3Result result)
{
    return result == m3Err_mallocFailed || result == m3Err_mallocFailedCodePage;
}

static problem_t explain(M3Result result)
{
    static const char prefix[] = "[trap] ";
    if (is_out_of_heap(result)) return "too little RAM for the module";
    return result && strncmp(result, prefix, sizeof prefix - 1) == 0 ? result + sizeof prefix - 1 : result;
}

static M3Result load(const module_image_t *image, M3Result (*compile)(IM3Module), IM3Runtime *loaded)
{
    arena_reset();
    IM3Environment environment = m3_NewEnvironment();
    IM3Runtime runtime = environment ? m3_NewRuntime(environment, VALUE_STACK_BYTES, NULL) : NULL;
    if (!runtime) return m3Err_mallocFailed;
    *loaded = runtime;
    runtime->memoryLimit = image->memory_bytes;

    IM3Module module;
    M3Result result = m3_ParseModule(environment, &module, image->wasm, image->wasm_bytes);
    if (!result) result = m3_LoadModule(runtime, module);
    if (!result) result = link_imports(module);
    return result ? result : compile(module);
}

problem_t runtime_load(const module_image_t *image, module_exports_t *exports)
{
    /* A module that fits whole runs fastest, and is never compiled again. */
    IM3Runtime runtime = NULL;
    M3Result result = load(image, code_compile_whole, &runtime);
    if (is_out_of_heap(result)) result = load(image, code_compile_on_demand, &runtime);
    if (!result) result = m3_FindFunction(&event_function, runtime, "picket_event");
    if (!result) result = ask(runtime, "picket_abi", &exports->abi);
    if (!result) result = ask(runtime, "picket_mailbox", &exports->mailbox);
    if (result) return explain(result);

    uint32_t memory_bytes = 0;
    exports->memory = m3_GetMemory(runtime, &memory_bytes, 0);
    return memory_bytes == image->memory_bytes ? NULL : "the module has less memory than it claims";
}

problem_t runtime_event(uint32_t kind, uint32_t now_us, uint32_t a, uint32_t b, uint32_t length)
{
    const void *arguments[] = {&kind, &now_us, &a, &b, &length};
    return explain(m3_Call(event_function, sizeof arguments / sizeof arguments[0], arguments));
}

uint32_t runtime_heap_peak(void)
{
    return arena_peak();
}

uint32_t runtime_compilations(void)
{
    return code_cache_misses();
}
