/*
 * Beyond wasm3's public calls, this relies on a module's array of functions, with the extent and the `compiled`
 * pointer of each; the header of a page, the lists of pages that wasm3 would share between functions, and the two
 * calls by which its compiler asks for one; and the signature of an operation.
 */
#include "code-cache.h"

#include <setjmp.h>
#include <stdbool.h>
#include <string.h>

#include "arena.h"
#include "hooks.h"
#include "m3_env.h"
#include "pool.h"

/* Code runs on from page to page, so any gap will do for one. But each loses about ten words. */
#define LEAST_PAGE_BYTES (40u * sizeof(code_t))
/* wasm3 holds a page open for each `else` within an `else`, so none may take all the room. */
#define MOST_PAGE_BYTES (256u * sizeof(code_t))
/* The functions that are running might leave no gap longer than this. It holds any function's constants. */
#define SURE_GAP_BYTES (64u * sizeof(code_t))
/* A function this short is hardly larger than its entry and a page's header. It shares pages, and is never dropped. */
#define SHORT_FUNCTION_BYTES 16
/* After so many compilations every count of uses is halved, and eight halvings forget the highest. */
#define MISSES_TO_HALVE 32u
#define MOST_USES 255u

typedef struct {
    /* Threaded code of one operation. Every call comes here, so no other function points into this one's pages. */
    IM3Operation stub;
    IM3Function function;
    /* NULL while it is dropped. */
    pc_t code;
    /* Its pages and its constants. */
    block_t *blocks;
    /* Pages for jump tables that are longer than a sure gap. They are set aside at loading. */
    block_t *kept;
    /* Its calls, of which the older count for less. */
    uint32_t uses;
    bool running;
} entry_t;

/* One for each function that is not short. */
static entry_t *entries;
static uint32_t entry_count;
static uint32_t misses;

/* wasm3's compiler overlooks some failures to allocate and writes on past its page, so it is never told of one. */
static jmp_buf out_of_heap;
static bool compiling;

/* The function that is being compiled into pages of its own, the longest page to give it, and its next kept page. */
static entry_t *owner;
static size_t most_page_bytes;
static block_t **next_kept;
/* Its pages so far, which have yet to be trimmed. */
static block_t *drafts;

static void push(block_t **list, block_t *block)
{
    block->next = *list;
    *list = block;
}

static block_t *pop(block_t **list)
{
    block_t *block = *list;
    *list = block->next;
    return block;
}

static void drop(entry_t *entry)
{
    entry->code = NULL;
    while (entry->blocks) pool_give(pop(&entry->blocks));
}

/* Events run much the same functions in turn, so the one that has been idle longest is often the next to be needed. */
static bool drop_least_used(void)
{
    entry_t *least = NULL;
    for (entry_t *entry = entries; entry < entries + entry_count; entry++) {
        if (!entry->code || entry->running) continue;
        if (!least || entry->uses < least->uses) least = entry;
    }
    if (least) drop(least);
    return least != NULL;
}

/* So the cache follows a node whose work changes. */
static void count_miss(void)
{
    if (++misses % MISSES_TO_HALVE != 0) return;
    for (entry_t *entry = entries; entry < entries + entry_count; entry++) entry->uses /= 2;
}

static block_t *take(block_t **list, size_t least, size_t most)
{
    block_t *block;
    while (!(block = pool_take(least, most))) {
        if (!drop_least_used()) longjmp(out_of_heap, 1);
    }
    push(list, block);
    return block;
}

/* A function asks for its kept pages in the same order each time, less those whose table fits the page before. */
static block_t *take_kept(size_t bytes)
{
    while (*next_kept && (*next_kept)->bytes < bytes) next_kept = &(*next_kept)->next;
    block_t *block = *next_kept ? *next_kept : take(next_kept, bytes, bytes);
    next_kept = &block->next;
    return block;
}

static IM3CodePage new_page(uint32_t lines)
{
    const size_t bytes = M3_MAX(sizeof(M3CodePageHeader) + lines * sizeof(code_t), LEAST_PAGE_BYTES);
    block_t *block = bytes > SURE_GAP_BYTES ? take_kept(bytes) : take(&drafts, bytes, M3_MAX(bytes, most_page_bytes));
    IM3CodePage page = memset(block->data, 0, sizeof(M3CodePageHeader));
    page->info.numLines = (uint32_t)((block->bytes - sizeof(M3CodePageHeader)) / sizeof(code_t));
    return page;
}

/* wasm3's compiler calls this and the next in place of AcquireCodePageWithCapacity and AcquireCodePage. */
IM3CodePage code_cache_page_for(IM3Runtime runtime, uint32_t lines)
{
    if (owner) {
        IM3CodePage page = runtime->pagesOpen;
        while (page && NumFreeLines(page) < lines) page = page->info.next;
        if (!page) PushCodePage(&runtime->pagesOpen, new_page(lines));
    }
    return AcquireCodePageWithCapacity(runtime, lines);
}

IM3CodePage code_cache_page(IM3Runtime runtime)
{
    return code_cache_page_for(runtime, d_m3CodePageFreeLinesThreshold);
}

void *code_cache_calloc(size_t count, size_t size)
{
    if (owner) return memset(take(&owner->blocks, count * size, count * size)->data, 0, count * size);
    void *block = arena_calloc(count, size);
    if (!block && compiling) longjmp(out_of_heap, 1);
    return block;
}

/* Compiles each function whose `compiled` is NULL. */
static M3Result compile_missing(IM3Module module)
{
    if (setjmp(out_of_heap)) {
        compiling = false;
        return m3Err_mallocFailedCodePage;
    }
    compiling = true;
    const M3Result result = m3_CompileModule(module);
    compiling = false;
    return result;
}

static M3Result compile_into_own_pages(entry_t *entry)
{
    /* With no page that is partly filled, wasm3 has to ask for new ones. */
    IM3Function function = entry->function;
    IM3Runtime runtime = function->module->runtime;
    runtime->pagesOpen = runtime->pagesFull = NULL;

    function->compiled = NULL;
    owner = entry;
    next_kept = &entry->kept;
    const M3Result result = compile_missing(function->module);
    owner = NULL;
    while (drafts) {
        block_t *block = pop(&drafts);
        pool_trim(block, (size_t)((const uint8_t *)GetPagePC((void *)block->data) - (const uint8_t *)block->data));
        push(&entry->blocks, block);
    }

    entry->code = function->compiled;
    function->compiled = (pc_t)&entry->stub;
    if (result) drop(entry);
    return result;
}

/* The stub's operation. wasm3 passes it the address of the word that follows. */
static m3ret_t vectorcall enter(d_m3OpSig)
{
    entry_t *entry = (entry_t *)(_pc - 1);
    if (!entry->code) {
        count_miss();
        const M3Result result = compile_into_own_pages(entry);
        if (result) return result;
    }
    const bool was_running = entry->running;
    entry->running = true;
    if (entry->uses < MOST_USES) entry->uses++;
    const m3ret_t trap = jumpOpImpl(entry->code);
    entry->running = was_running;
    return trap;
}

M3Result code_compile_whole(IM3Module module)
{
    return compile_missing(module);
}

static bool is_long(const M3Function *function)
{
    return function->wasm && function->wasmEnd - function->wasm > SHORT_FUNCTION_BYTES;
}

static M3Result make_entries(IM3Module module)
{
    entry_count = 0;
    for (uint32_t i = 0; i < module->numFunctions; i++) entry_count += is_long(&module->functions[i]);
    entry_t *entry = entries = arena_calloc(entry_count, sizeof *entries);
    if (!entries) return m3Err_mallocFailed;
    for (IM3Function function = module->functions; function < module->functions + module->numFunctions; function++) {
        if (!is_long(function)) continue;
        *entry = (entry_t){.stub = enter, .function = function};
        function->compiled = (pc_t)&entry++->stub;
    }
    return m3Err_none;
}

/* The cache gets the rest of the arena, and what the short functions have left of their pages. */
static void fill_pool(IM3Runtime runtime)
{
    pool_reset();
    const uint32_t room = arena_room();
    if (room > 0) pool_add(arena_calloc(1, room), room);
    for (IM3CodePage page = runtime->pagesOpen; page; page = page->info.next) {
        pool_add((void *)GetPagePC(page), NumFreeLines(page) * sizeof(code_t));
    }
}

M3Result code_compile_on_demand(IM3Module module)
{
    M3Result result = make_entries(module);
    /* That leaves the short ones. */
    if (!result) result = compile_missing(module);
    if (result) return result;
    fill_pool(module->runtime);

    /* A trial of each of the others finds what wasm3 refuses before an event does. In small pages, it also shows
     * every table that may need a kept one. */
    most_page_bytes = LEAST_PAGE_BYTES;
    for (entry_t *entry = entries; entry < entries + entry_count && !result; entry++) {
        result = compile_into_own_pages(entry);
        drop(entry);
    }
    most_page_bytes = MOST_PAGE_BYTES;
    return result;
}

uint32_t code_cache_misses(void)
{
    return misses;
}
