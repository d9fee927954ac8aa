#include "inbox.h"

#include <stdatomic.h>
#include <string.h>

#define QUEUE_FRAMES 4u
#define RECENT_SENDERS 8u
#define REPEAT_MEMORY_US 1000000u

static inbox_frame_t queue[QUEUE_FRAMES];
static volatile uint32_t queue_added;
static volatile uint32_t queue_taken;
/* The emulator of `picket sim --images` reads this by name. */
static volatile uint32_t dropped_frames;

/* Unicasts already taken, whose sender may have missed the acknowledgement. The oldest gives way. */
static struct {
    uint32_t identity;
    uint32_t at_us;
} recent[RECENT_SENDERS];
static uint32_t recent_added;

void inbox_clear(void)
{
    queue_taken = queue_added;
}

bool inbox_add(const frame_head_t *head, const uint8_t *payload)
{
    if (queue_added - queue_taken == QUEUE_FRAMES) {
        dropped_frames++;
        return false;
    }
    inbox_frame_t *slot = &queue[queue_added % QUEUE_FRAMES];
    slot->head = *head;
    memcpy(slot->payload, payload, head->length);
    queue_added++;
    return true;
}

bool inbox_add_once(const frame_head_t *head, const uint8_t *payload, uint32_t identity)
{
    for (uint32_t i = 0; i < RECENT_SENDERS; i++) {
        if (recent[i].identity == identity && head->began_us - recent[i].at_us < REPEAT_MEMORY_US) return true;
    }
    if (!inbox_add(head, payload)) return false;
    recent[recent_added % RECENT_SENDERS].identity = identity;
    recent[recent_added++ % RECENT_SENDERS].at_us = head->began_us;
    return true;
}

bool inbox_is_empty(void)
{
    return queue_taken == queue_added;
}

const inbox_frame_t *inbox_first(void)
{
    if (inbox_is_empty()) return NULL;
    atomic_signal_fence(memory_order_acquire);
    return &queue[queue_taken % QUEUE_FRAMES];
}

void inbox_remove_first(void)
{
    atomic_signal_fence(memory_order_release);
    queue_taken++;
}

uint32_t inbox_dropped_frames(void)
{
    return dropped_frames;
}
