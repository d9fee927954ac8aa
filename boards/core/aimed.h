/* A send that starts at a given time, as one frame or as a train of copies; docs/abi.md has the rules. */
#ifndef AIMED_H
#define AIMED_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t start_us;
    /* 0 for a single frame, and at most INT32_MAX. */
    uint32_t train_us;
} aim_t;

/* The frame must stay as it is until the send has ended. */
void aimed_begin(aim_t aim, const uint8_t *frame, uint8_t length, bool is_broadcast);

/* These are for a send that has begun and not ended. This one gives a send status, or UNDER_WAY. */
uint32_t aimed_advance(bool acknowledged);

/* Whether the receiver must be on. It changes only in aimed_begin and aimed_advance. */
bool aimed_listening(void);

/* Whether an event that began now would make the first copy late. */
bool aimed_is_imminent(void);

/* The shorter of `wait_us` and the time until aimed_advance next has work, unless an interrupt brings some. */
uint32_t aimed_limit_wait(uint32_t wait_us);

uint32_t aimed_copies(void);

#endif
