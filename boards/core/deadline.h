/* Deadlines on the board's clock. That wraps, so none may lie more than 35 minutes away. */
#ifndef DEADLINE_H
#define DEADLINE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t at_us;
    bool armed;
} deadline_t;

void deadline_at(deadline_t *deadline, uint32_t at_us);
void deadline_after(deadline_t *deadline, uint32_t delay_us);

/* True, once, when the deadline has passed. */
bool deadline_take(deadline_t *deadline);

/* The shorter of `wait_us` and the time left. */
uint32_t deadline_limit(const deadline_t *deadline, uint32_t wait_us);

#endif
