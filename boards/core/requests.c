#include "requests.h"

#include <stddef.h>

#include "board.h"
#include "bytes.h"
#include "exchange.h"
#include "module.h"
#include "node.h"
#include "slots.h"

#define NONCE_BYTES 8u
#define END_OF_ACTIONS 0u
#define QUOTED(token) #token
#define DIGITS_OF(macro) QUOTED(macro)

static const char malformed[] = "the request is malformed";

static bool greeted;

/* The host makes the events and takes the actions. Neither the radio nor the flash, with its key, is touched. */
static bool in_lock_step;

static void release(void)
{
    if (in_lock_step) node_start();
    in_lock_step = false;
}

static problem_t hello(const link_frame_t *request)
{
    if (request->length < NONCE_BYTES) return malformed;
    greeted = true;
    release();
    reply_write(request->body, NONCE_BYTES);
    reply_u8(LINK_VERSION);
    reply_u8(PICKET_ABI_VERSION);
    reply_u32(slots_module()->wasm_bytes);
    reply_u32(slots_module()->wasm_crc);
    reply_u32(slots_capacity());
    reply_u32((uint32_t)slots_challenge());
    reply_u32((uint32_t)(slots_challenge() >> 32));
    reply_text(BOARD_NAME " ");
    reply_text(runtime_name);
    /* As a third word, which a host of the first release passes over. */
    reply_text(" " DIGITS_OF(PICKET_LAST_ACTION));
    return NULL;
}

static problem_t reset(void)
{
    if (!in_lock_step) node_stop();
    in_lock_step = true;
    return module_load(slots_module());
}

static void pass_to_host(const action_t *action)
{
    uint8_t head[13] = {(uint8_t)action->kind};
    put_u32(head + 1, action->a);
    put_u32(head + 5, action->b);
    put_u32(head + 9, action->length);
    reply_write(head, sizeof head);
    reply_write(action->data, action->length);
}

static problem_t run_event(const link_frame_t *request)
{
    if (!in_lock_step) return "the board is not in lock step";
    if (request->length < LINK_EVENT_HEAD_BYTES) return malformed;
    const event_t event = {
        .kind = request->body[0],
        .now_us = get_u32(request->body + 1),
        .a = get_u32(request->body + 5),
        .b = get_u32(request->body + 9),
        .data = request->body + LINK_EVENT_HEAD_BYTES,
        .length = request->length - LINK_EVENT_HEAD_BYTES,
    };
    const uint32_t start_us = board_now_us();
    const problem_t trap = module_deliver(&event, pass_to_host);
    const uint32_t elapsed_us = board_now_us() - start_us - reply_waited_us();
    reply_u8(END_OF_ACTIONS);
    reply_u32(elapsed_us);
    if (trap) reply_text(trap);
    return NULL;
}

static problem_t commit_update(void)
{
    problem_t problem = slots_begin_trial();
    if (problem) return problem;
    in_lock_step = false;
    problem = node_start();
    if (slots_end_trial(!problem)) return NULL;
    node_start();
    reply_text("the new module was rolled back: ");
    return problem ? problem : "the flash cannot be written";
}

static problem_t serve(const link_frame_t *request)
{
    switch (request->type) {
    case REQUEST_HELLO:
        return hello(request);
    case REQUEST_RESET:
        return reset();
    case REQUEST_EVENT:
        return run_event(request);
    case REQUEST_RELEASE:
        release();
        return NULL;
    case REQUEST_COMMAND:
        if (request->length < 1 || request->length - 1 > PICKET_ABI_MAILBOX_BYTES) return malformed;
        return node_command(request->body[0], request->body + 1, request->length - 1);
    case REQUEST_USAGE:
        reply_u32(board_stack_peak());
        reply_u32(runtime_heap_peak());
        reply_u32(link_damaged_frames());
        reply_u32(runtime_compilations());
        return NULL;
    case REQUEST_UPDATE_BEGIN:
        return request->length == SLOTS_OFFER_BYTES ? slots_begin(request->body) : malformed;
    case REQUEST_UPDATE_CHUNK:
        if (request->length < 4) return malformed;
        return slots_append(get_u32(request->body), request->body + 4, request->length - 4);
    case REQUEST_UPDATE_COMMIT:
        return commit_update();
    default:
        return "the request is not expected";
    }
}

bool requests_poll(const char *start_cause)
{
    link_frame_t request;
    if (!exchange_next(&request)) return false;
    if (!greeted && request.type != REQUEST_HELLO) {
        reply_text(start_cause);
        reply_end(REPLY_RESTARTED);
        return true;
    }
    board_feed_watchdog();
    const problem_t problem = serve(&request);
    if (problem) reply_text(problem);
    reply_end(problem ? REPLY_REFUSED : REPLY_DONE);
    return true;
}
