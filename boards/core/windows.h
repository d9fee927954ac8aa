/* The module's series of listening windows; docs/abi.md has the rules. They say when to listen, and mac.c does. */
#ifndef WINDOWS_H
#define WINDOWS_H

#include <stdbool.h>
#include <stdint.h>

/* Ends every series, and any hold. */
void windows_stop(void);

/* Takes the action's arguments as the module gave them. */
void windows_replace(uint32_t index, const uint8_t *data, uint32_t length);

/* Opens and closes what is due. Between two calls a window stays as it is, however long they are apart. */
void windows_poll(void);

/* From when the receiver must start for a window until the window or its hold ends. Safe in an interrupt. */
bool windows_listening(void);

/* For the radio's interrupt, at each whole frame. True if that ended a hold. */
bool windows_end_hold(void);

/* The shorter of `wait_us` and the time until windows_poll next has work. */
uint32_t windows_limit_wait(uint32_t wait_us);

#endif
