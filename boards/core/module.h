/* The ABI: events into the running module, and checked actions out of it. */
#ifndef MODULE_H
#define MODULE_H

#include "picket_abi.h"
#include "runtime.h"

typedef struct {
    uint32_t kind;
    uint32_t now_us;
    uint32_t a;
    uint32_t b;
    const uint8_t *data;
    uint32_t length;
} event_t;

typedef struct {
    uint32_t kind;
    uint32_t a;
    uint32_t b;
    /* In the module's memory, and valid only during the call. */
    const uint8_t *data;
    uint32_t length;
} action_t;

typedef void (*action_sink_t)(const action_t *action);

problem_t module_load(const module_image_t *image);

/* Of the module that is loaded. An event's data may be written straight here, and then needs no other buffer. */
uint8_t *module_mailbox(void);

/* Runs one event to its end, or to a trap. */
problem_t module_deliver(const event_t *event, action_sink_t sink);

#endif
