/* What the MAC needs of a radio driver. */
#ifndef RADIO_H
#define RADIO_H

#include <stdbool.h>
#include <stdint.h>

#define RADIO_MAX_FRAME_BYTES 122u

/* The longest that a receiver takes to start, once its clock runs. */
#define RADIO_SETTLE_US 160u

typedef enum { CHANNEL_CLEAR, CHANNEL_BUSY, CHANNEL_UNKNOWN } channel_state_t;

/* Leaves the radio off. `channel` is numbered as in IEEE 802.15.4. False if there is no radio. */
bool radio_init(uint8_t channel, int8_t power_dbm);

/* Whether to receive whenever the radio is not transmitting. */
void radio_listen(bool on);

/* After radio_listen(true): the usual time until the receiver works. A driver that omits it gets RADIO_SETTLE_US. */
uint32_t radio_start_us(void);

/*
 * Schedules are as exact as these three figures. A driver that omits them gets those of an IEEE 802.15.4 radio.
 *
 * The longest time from a deadline of the sleeping event loop, at which it calls radio_listen(true) with everything
 * off, until the receiver works.
 */
uint32_t radio_wake_us(void);

/* From a reading of the clock, through radio_channel and radio_transmit with the receiver on, to the first bit. */
uint32_t radio_send_lead_us(uint32_t length);

/* From a frame's first bit to a reading of the clock early in radio_on_frame. */
uint32_t radio_frame_age_us(uint32_t length);

/* CHANNEL_UNKNOWN while the receiver is off or starting. */
channel_state_t radio_channel(void);

/* Copies the frame and starts to send it. False if another is going out. Safe within radio_on_frame. */
bool radio_transmit(const uint8_t *frame, uint32_t length);
bool radio_transmitting(void);

/*
 * The MAC supplies this. The driver calls it from its interrupt for each frame; a damaged one has no length. False if
 * the frame gives the event loop nothing to do.
 */
bool radio_on_frame(const uint8_t *frame, uint32_t length, int8_t rssi_dbm);

#endif
