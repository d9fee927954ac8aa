/* A standalone node: the module, served by the board's own clock, radio, battery and flash. */
#ifndef NODE_H
#define NODE_H

#include "runtime.h"

/* Loads the module afresh, gives it its settings and boots it. A trap, now or later, is reported and restarts it. */
problem_t node_start(void);

/* Leaves the radio off and the module to someone else. */
void node_stop(void);

/* Delivers the events that are due, at most one of each kind so that none starves another. */
void node_poll(void);

/* The shorter of `wait_us` and the time until node_poll next has work. */
uint32_t node_limit_wait(uint32_t wait_us);

problem_t node_command(uint8_t tag, const uint8_t *data, uint32_t length);

/* Says that the board is alive, and gives its counters. */
void node_send_status(void);

#endif
