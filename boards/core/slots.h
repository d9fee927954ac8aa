/*
 * Two flash slots for updated modules. An update goes into the one that is not in use and gets a single trial; until
 * that is confirmed, any restart brings back the module before it. The built-in module is the last resort.
 */
#ifndef SLOTS_H
#define SLOTS_H

#include "runtime.h"

#define SLOTS_OFFER_BYTES 24u

/* Verifies the slots and picks the newest confirmed module. Call it once the settings are checked. */
void slots_open(void);

/* The module to run. */
const module_image_t *slots_module(void);

/* The size of the largest update; 0 if the board takes none. */
uint32_t slots_capacity(void);

/* What the next offer must sign, so that a recorded update cannot be replayed. */
uint64_t slots_challenge(void);

/* An offer is the module's length, its memory size, its SipHash tag, and a tag of those and the challenge. */
problem_t slots_begin(const uint8_t offer[SLOTS_OFFER_BYTES]);
problem_t slots_append(uint32_t offset, const uint8_t *data, uint32_t length);

/* Verifies what was written and makes it slots_module(), on trial. Follow with slots_end_trial. */
problem_t slots_begin_trial(void);

/* Keeps the new module if it booted, else goes back to the old one. True if it was kept. */
bool slots_end_trial(bool booted);

#endif
