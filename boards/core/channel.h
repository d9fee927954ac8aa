/* The channel, as sends, samples and windows find it, on a board with a radio or without. */
#ifndef CHANNEL_H
#define CHANNEL_H

#include "deadline.h"
#include "radio.h"

/* IEEE 802.15.4's defaults at 2.4 GHz. */
#define BACKOFF_PERIOD_US 320u
#define ACK_WAIT_US 864u

/* Far longer than any frame, or any crystal's start: only a radio that has failed takes this long. */
#define RADIO_LIMIT_US 10000u

/* In place of the status of a send that has not ended. */
#define UNDER_WAY UINT32_MAX

/* Leaves the radio off. False if there is none. `seed` is for channel_draw, and must not be 0. */
bool channel_start(uint8_t channel, int8_t power_dbm, uint32_t seed);

void channel_listen(bool on);

/* After channel_listen(true): the usual time until the receiver works. */
uint32_t channel_start_us(void);

/* CHANNEL_UNKNOWN while the receiver is off or starting. */
channel_state_t channel_state(channel_state_t if_no_radio);

/* CHANNEL_UNKNOWN if the receiver is not yet ready; `deadline` is then set for another look, which `looks` counts. */
channel_state_t channel_assess(deadline_t *deadline, uint8_t *looks, channel_state_t if_never_ready);

/* From 1 to 32 random bits, for a back-off. */
uint32_t channel_draw(uint32_t bits);

#endif
