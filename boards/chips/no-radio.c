/* For boards without a radio. The MAC calls nothing else once radio_init has failed. */
#include "radio.h"

bool radio_init(uint8_t channel, int8_t power_dbm)
{
    (void)channel;
    (void)power_dbm;
    return false;
}

void radio_listen(bool on)
{
    (void)on;
}

channel_state_t radio_channel(void)
{
    return CHANNEL_UNKNOWN;
}

bool radio_transmit(const uint8_t *frame, uint32_t length)
{
    (void)frame;
    (void)length;
    return false;
}

bool radio_transmitting(void)
{
    return false;
}
