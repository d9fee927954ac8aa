#include "module.h"

#include <stddef.h>
#include <string.h>

static const struct {
    uint8_t scalars;
    bool data;
} shapes[] = {
#define SHAPE(name, kind, scalars, data) [kind] = {scalars, data},
    PICKET_ACTIONS(SHAPE)
#undef SHAPE
};

static module_exports_t exports;
static uint32_t memory_bytes;
static bool loaded;
static action_sink_t current_sink;

static bool in_memory(uint32_t address, uint32_t length)
{
    return address <= memory_bytes && length <= memory_bytes - address;
}

problem_t module_load(const module_image_t *image)
{
    loaded = false;
    memory_bytes = image->memory_bytes;
    const problem_t problem = runtime_load(image, &exports);
    if (problem) return problem;
    if (exports.abi != PICKET_ABI_VERSION) return "the module is for another version of the ABI";
    if (!in_memory(exports.mailbox, PICKET_ABI_MAILBOX_BYTES)) return "the module's mailbox is outside its memory";
    loaded = true;
    return NULL;
}

uint8_t *module_mailbox(void)
{
    return exports.memory + exports.mailbox;
}

problem_t module_deliver(const event_t *event, action_sink_t sink)
{
    if (!loaded) return "no module is loaded";
    if (event->length > PICKET_ABI_MAILBOX_BYTES) return "the event is larger than the mailbox";
    if (event->length > 0 && event->data != module_mailbox()) memcpy(module_mailbox(), event->data, event->length);
    current_sink = sink;
    const problem_t problem = runtime_event(event->kind, event->now_us, event->a, event->b, event->length);
    current_sink = NULL;
    return problem;
}

problem_t runtime_on_import(uint32_t kind, const uint32_t arguments[RUNTIME_MAX_ARGUMENTS])
{
    if (!current_sink) return "an action outside any event";
    const uint8_t scalars = shapes[kind].scalars;
    action_t action = {.kind = kind, .a = scalars > 0 ? arguments[0] : 0, .b = scalars > 1 ? arguments[1] : 0};
    if (shapes[kind].data) {
        action.length = arguments[scalars + 1];
        if (!in_memory(arguments[scalars], action.length)) return "an action's data is outside the module's memory";
        action.data = exports.memory + arguments[scalars];
    }
    if (kind == PICKET_ACTION_STORE && action.length > PICKET_ABI_STORE_BYTES) return "too many bytes to store";
    if (kind == PICKET_ACTION_REPORT && action.length > PICKET_ABI_MAX_REPORT_BYTES) return "a report is too long";
    current_sink(&action);
    return NULL;
}
