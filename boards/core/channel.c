#include "channel.h"

/* For a driver that gives no figures: an IEEE 802.15.4 radio at 2.4 GHz, behind a crystal and a slow processor. */
#define DEFAULT_WAKE_US 1500u
#define DEFAULT_TURNAROUND_US 192u
#define DEFAULT_BYTE_US 32u
#define DEFAULT_FRAMING_BYTES 8u

static bool has_radio;
static uint32_t chance;

__attribute__((weak)) uint32_t radio_start_us(void)
{
    return RADIO_SETTLE_US;
}

__attribute__((weak)) uint32_t radio_wake_us(void)
{
    return DEFAULT_WAKE_US;
}

__attribute__((weak)) uint32_t radio_send_lead_us(uint32_t length)
{
    (void)length;
    return DEFAULT_TURNAROUND_US;
}

__attribute__((weak)) uint32_t radio_frame_age_us(uint32_t length)
{
    return (DEFAULT_FRAMING_BYTES + length) * DEFAULT_BYTE_US;
}

bool channel_start(uint8_t channel, int8_t power_dbm, uint32_t seed)
{
    chance = seed;
    has_radio = radio_init(channel, power_dbm);
    return has_radio;
}

void channel_listen(bool on)
{
    if (has_radio) radio_listen(on);
}

uint32_t channel_start_us(void)
{
    return has_radio ? radio_start_us() : 0;
}

channel_state_t channel_state(channel_state_t if_no_radio)
{
    return has_radio ? radio_channel() : if_no_radio;
}

channel_state_t channel_assess(deadline_t *deadline, uint8_t *looks, channel_state_t if_never_ready)
{
    const channel_state_t state = channel_state(if_never_ready);
    if (state != CHANNEL_UNKNOWN) return state;
    if (++*looks > RADIO_LIMIT_US / RADIO_SETTLE_US) return if_never_ready;
    deadline_after(deadline, RADIO_SETTLE_US);
    return CHANNEL_UNKNOWN;
}

/* Xorshift: a hardware generator takes longer than a back-off period. */
uint32_t channel_draw(uint32_t bits)
{
    chance ^= chance << 13;
    chance ^= chance >> 17;
    chance ^= chance << 5;
    return chance >> (32 - bits);
}
