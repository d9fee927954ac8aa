/*
 * The RADIO peripheral in Nordic's 1 Mbit/s mode, which the nRF51 and nRF52 share.
 *
 * Shortcuts take it from ramp-up through one frame to DISABLED. That is the only interrupt, and the only state in
 * which the driver decides what comes next.
 */
#include "radio.h"

#include <string.h>

#include "cortex.h"
#include "nrf5.h"

/* The address on the air, which keeps other protocols' frames out. */
#define ADDRESS_BASE 0x6B636950u
#define ADDRESS_PREFIX 0x74u
#define BUSY_ABOVE_DBM (-85)
/* A sample takes 8.8 us on the nRF51, and less on the nRF52. */
#define RSSI_TRIES 200u
/* Preamble, address, length and checksum. */
#define FRAMING_BYTES 9u
#define BYTE_US 8u
#define NS_PER_US 1000u

static volatile enum { OFF, RECEIVING, TRANSMITTING } activity;
static volatile bool listening;
/* From radio_transmit until the frame has left. */
static volatile bool outgoing;

/* A length byte, then the frame. */
static uint8_t receive_buffer[1 + RADIO_MAX_FRAME_BYTES];
static uint8_t transmit_buffer[1 + RADIO_MAX_FRAME_BYTES];

/* The strongest setting of both series that does not exceed the wish. */
static int8_t power_step(int8_t power_dbm)
{
    int8_t step = 4;
    while (step > power_dbm && step > -20) step = (int8_t)(step - 4);
    return step;
}

bool radio_init(uint8_t channel, int8_t power_dbm)
{
    const uint32_t above_2400_mhz = channel >= 11 && channel <= 26 ? 5u * (channel - 10u) : 5u;
    interrupt_disable(IRQ_RADIO);
    listening = outgoing = false;
    /* Resets every register, and stops whatever was going on. */
    mmio_write(RADIO_POWER, 0);
    mmio_write(RADIO_POWER, 1);
    activity = OFF;
    radio_listen(false);

    series_trim_radio();
    mmio_write(RADIO_MODE, MODE_NRF_1MBIT);
    mmio_write(RADIO_FREQUENCY, above_2400_mhz);
    mmio_write(RADIO_TXPOWER, (uint8_t)power_step(power_dbm));
    mmio_write(RADIO_PCNF0, 8); /* bits of length */
    mmio_write(RADIO_PCNF1, PCNF1_WHITEEN | PCNF1_BALEN(4u) | RADIO_MAX_FRAME_BYTES);
    mmio_write(RADIO_DATAWHITEIV, 0x40u | channel % 64u);
    mmio_write(RADIO_BASE0, ADDRESS_BASE);
    mmio_write(RADIO_PREFIX0, ADDRESS_PREFIX);
    mmio_write(RADIO_TXADDRESS, 0);
    mmio_write(RADIO_RXADDRESSES, 1);
    mmio_write(RADIO_CRCCNF, 2); /* bytes, of CRC-16-CCITT */
    mmio_write(RADIO_CRCPOLY, 0x11021u);
    mmio_write(RADIO_CRCINIT, 0xFFFFu);
    mmio_write(RADIO_SHORTS,
               SHORTS_READY_START | SHORTS_END_DISABLE | SHORTS_ADDRESS_RSSISTART | SHORTS_DISABLED_RSSISTOP);
    mmio_write(RADIO_INTENSET, RADIO_INTEN_DISABLED);
    interrupt_enable(IRQ_RADIO);
    /* An emulator without this peripheral reads it as 0. */
    return mmio_read(RADIO_FREQUENCY) == above_2400_mhz;
}

/* Moves towards what is wanted. */
void radio_steer(void)
{
    if (activity == OFF && !outgoing && !listening) {
        crystal_release(FOR_RADIO);
    } else if (activity == OFF) {
        if (!crystal_request(FOR_RADIO)) return;
        activity = outgoing ? TRANSMITTING : RECEIVING;
        mmio_write(RADIO_EVENTS_ADDRESS, 0);
        mmio_write(RADIO_EVENTS_END, 0);
        mmio_write_pointer(RADIO_PACKETPTR, outgoing ? transmit_buffer : receive_buffer);
        mmio_write(outgoing ? RADIO_TASKS_TXEN : RADIO_TASKS_RXEN, 1);
    } else if (activity == RECEIVING && (outgoing || !listening) && !mmio_read(RADIO_EVENTS_DISABLED)) {
        mmio_write(RADIO_TASKS_DISABLE, 1);
    }
}

static int8_t rssi_dbm(void)
{
    return (int8_t)-(int)(mmio_read(RADIO_RSSISAMPLE) & 0x7Fu);
}

void radio_interrupt(void)
{
    if (!mmio_read(RADIO_EVENTS_DISABLED)) return;
    mmio_write(RADIO_EVENTS_DISABLED, 0);
    /* A DISABLE that crossed with the end of a frame can raise the event twice. */
    if (mmio_read(RADIO_STATE) != STATE_DISABLED) return;

    const bool heard = activity == RECEIVING && mmio_read(RADIO_EVENTS_END);
    if (activity == RECEIVING && !heard) cortex_sleep_on();
    if (activity == TRANSMITTING) outgoing = false;
    activity = OFF;
    if (heard) {
        /* The radio cuts an overlong frame short, but leaves its length byte as it came. */
        const bool sound = mmio_read(RADIO_CRCSTATUS) && receive_buffer[0] <= RADIO_MAX_FRAME_BYTES;
        if (!radio_on_frame(receive_buffer + 1, sound ? receive_buffer[0] : 0, rssi_dbm())) cortex_sleep_on();
    }
    radio_steer();
}

void radio_listen(bool on)
{
    const uint32_t earlier = interrupts_mask();
    listening = on;
    radio_steer();
    interrupts_restore(earlier);
}

uint32_t radio_start_us(void)
{
    if (activity == OFF) return series.crystal_start_us + RADIO_SETTLE_US;
    return mmio_read(RADIO_STATE) == STATE_RX ? 0 : RADIO_SETTLE_US;
}

uint32_t radio_wake_us(void)
{
    return series.wake_us + series.crystal_start_us + RADIO_SETTLE_US;
}

uint32_t radio_send_lead_us(uint32_t length)
{
    return series.send_lead_us + length * series.copy_ns_per_byte / NS_PER_US;
}

uint32_t radio_frame_age_us(uint32_t length)
{
    return (uint32_t)((int32_t)((FRAMING_BYTES + length) * BYTE_US) + series.receive_lag_us);
}

static channel_state_t assess(void)
{
    if (activity != RECEIVING) return CHANNEL_UNKNOWN;
    /* A frame is coming in, and another sample would replace the one taken for it. */
    if (mmio_read(RADIO_EVENTS_ADDRESS)) return CHANNEL_BUSY;
    if (mmio_read(RADIO_STATE) != STATE_RX) return CHANNEL_UNKNOWN;
    mmio_write(RADIO_EVENTS_RSSIEND, 0);
    mmio_write(RADIO_TASKS_RSSISTART, 1);
    if (!mmio_await(RADIO_EVENTS_RSSIEND, 1, 1, RSSI_TRIES)) return CHANNEL_UNKNOWN;
    return rssi_dbm() > BUSY_ABOVE_DBM ? CHANNEL_BUSY : CHANNEL_CLEAR;
}

channel_state_t radio_channel(void)
{
    const uint32_t earlier = interrupts_mask();
    const channel_state_t state = assess();
    interrupts_restore(earlier);
    return state;
}

bool radio_transmit(const uint8_t *frame, uint32_t length)
{
    const uint32_t earlier = interrupts_mask();
    const bool accepted = !outgoing && length <= RADIO_MAX_FRAME_BYTES;
    if (accepted) {
        transmit_buffer[0] = (uint8_t)length;
        memcpy(transmit_buffer + 1, frame, length);
        outgoing = true;
        radio_steer();
    }
    interrupts_restore(earlier);
    return accepted;
}

bool radio_transmitting(void)
{
    return outgoing;
}
