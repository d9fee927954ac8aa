/*
 * The nRF5 RADIO, by the state diagram and the nRF51's timings. It has its own copy of the register map, so that a
 * slip in the driver's does not go unseen, and it stops the run at any use that the manual leaves undefined.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mmio.h"
#include "model.h"

enum { TXEN = 0x000, RXEN = 0x004, DISABLE = 0x010, RSSISTART = 0x014 };
enum { READY = 0x100, ADDRESS = 0x104, END = 0x10C, DISABLED = 0x110, RSSIEND = 0x11C, SHORTS = 0x200 };
enum { INTENSET = 0x304, CRCSTATUS = 0x400, FREQUENCY = 0x508, TXPOWER = 0x50C, MODE = 0x510, PCNF0 = 0x514 };
enum { PCNF1 = 0x518, RXADDRESSES = 0x530, CRCCNF = 0x534, RSSISAMPLE = 0x548, STATE = 0x550, POWER = 0xFFC };
enum { S_DISABLED, S_RXRU, S_RXIDLE, S_RX, S_RXDISABLE, S_TXRU = 9, S_TXIDLE, S_TX, S_TXDISABLE };

#define BASE 0x40001000u
#define RAMP_US 140
#define RSSI_US 9
#define TX_DISABLE_US 4
#define ADDRESS_US 48
#define TURNAROUND_US 192
#define REG(offset) registers[(offset) / 4]

static uint32_t registers[1024];
static uint8_t *packet_pointer;
static uint8_t *packet;
static uint64_t state_ends_us;
static uint64_t rssi_ends_us;
static bool irq_enabled;
static bool locked;
static int noise_dbm = -100;
static int peer_ignores = -1;

static struct {
    uint8_t bytes[256];
    uint32_t length;
    uint64_t start_us;
    uint64_t end_us;
    int rssi_dbm;
    bool sound;
} air;

static void require(bool condition, const char *rule)
{
    if (condition) return;
    fprintf(stderr, "at %llu us the driver broke a rule: %s\n", (unsigned long long)model_us, rule);
    exit(3);
}

/* Preamble, address, length, payload and checksum, at 1 Mbit/s. */
static uint64_t airtime_us(uint32_t length)
{
    return 8 * (1 + 5 + 1 + length + 2);
}

static void enter(uint32_t state, uint64_t duration_us)
{
    if ((state == S_DISABLED) != (REG(STATE) == S_DISABLED)) model_print(state == S_DISABLED ? "off" : "on", NULL, 0);
    REG(STATE) = state;
    state_ends_us = duration_us > 0 ? model_us + duration_us : 0;
}

static void disable(void)
{
    require(REG(STATE) != S_TX, "a frame is cut short");
    locked = false;
    if (REG(STATE) >= S_TXRU) enter(S_TXDISABLE, TX_DISABLE_US);
    else if (REG(STATE) == S_DISABLED) REG(DISABLED) = 1;
    else enter(S_RXDISABLE, 1);
}

static void ramp_up(uint32_t state)
{
    require(REG(STATE) == S_DISABLED, "TXEN and RXEN need the state DISABLED");
    require(REG(MODE) == 0 && REG(PCNF0) == 8 && (REG(PCNF1) >> 8 & 0x7FF) == 0x400, "the frame format is not set");
    require(REG(CRCCNF) == 2 && REG(RXADDRESSES) != 0, "the checksum and the address are not set");
    enter(state, RAMP_US);
}

static void start(void)
{
    require(packet_pointer != NULL, "START needs PACKETPTR");
    packet = packet_pointer;
    if (REG(STATE) == S_RXIDLE) {
        enter(S_RX, 0);
        return;
    }
    require(packet[0] <= (REG(PCNF1) & 0xFF), "a frame is over MAXLEN");
    const uint8_t tuning[] = {(uint8_t)REG(FREQUENCY), (uint8_t)REG(TXPOWER)};
    model_print("tuning", tuning, sizeof tuning);
    model_print("tx", packet + 1, packet[0]);
    enter(S_TX, airtime_us(packet[0]));
}

static void end_packet(uint32_t idle_state)
{
    REG(END) = 1;
    enter(idle_state, 0);
    if (REG(SHORTS) & 1u << 1) disable();
}

static void answer_as_peer(const uint8_t *frame)
{
    if (frame[0] != 0x10 || (frame[2] & frame[3]) == 0xFF || peer_ignores < 0) return;
    if (peer_ignores > 0) {
        peer_ignores--;
        return;
    }
    const uint8_t ack[] = {0x11, frame[1], frame[4], frame[5], frame[2], frame[3]};
    air_frame(ack, sizeof ack, -60, true);
    air.start_us += TURNAROUND_US;
    air.end_us += TURNAROUND_US;
}

static void end_state(void)
{
    if (REG(STATE) == S_RXRU || REG(STATE) == S_TXRU) {
        REG(READY) = 1;
        enter(REG(STATE) + 1, 0);
        if (REG(SHORTS) & 1u << 0) start();
    } else if (REG(STATE) == S_TX) {
        answer_as_peer(packet + 1);
        end_packet(S_TXIDLE);
    } else {
        REG(DISABLED) = 1;
        rssi_ends_us = 0;
        enter(S_DISABLED, 0);
    }
}

static void receive(void)
{
    if (model_us == air.start_us) locked = REG(STATE) == S_RX;
    if (locked && model_us == air.start_us + ADDRESS_US) {
        REG(ADDRESS) = 1;
        if (REG(SHORTS) & 1u << 4) rssi_ends_us = model_us + RSSI_US;
    }
    if (!locked || model_us != air.end_us) return;
    const uint32_t most = REG(PCNF1) & 0xFF;
    packet[0] = (uint8_t)air.length;
    memcpy(packet + 1, air.bytes, air.length < most ? air.length : most);
    REG(CRCSTATUS) = air.sound;
    locked = false;
    end_packet(S_RXIDLE);
}

void peripheral_step(void)
{
    if (model_us == state_ends_us) end_state();
    if (model_us == rssi_ends_us) {
        const bool signal = model_us >= air.start_us && model_us < air.end_us && air.rssi_dbm > noise_dbm;
        REG(RSSISAMPLE) = (uint32_t)-(signal ? air.rssi_dbm : noise_dbm);
        REG(RSSIEND) = 1;
    }
    receive();
}

bool peripheral_interrupting(void)
{
    return irq_enabled && REG(DISABLED) && (REG(INTENSET) & 1u << 4);
}

bool peripheral_at_rest(void)
{
    return state_ends_us <= model_us && rssi_ends_us <= model_us && air.end_us <= model_us;
}

/* A frame that starts during another spoils that one, and is lost itself. */
void air_frame(const uint8_t *frame, uint32_t length, int rssi_dbm, bool sound)
{
    if (model_us < air.end_us) {
        air.sound = false;
        return;
    }
    memcpy(air.bytes, frame, length);
    air.length = length;
    air.start_us = model_us + 1;
    air.end_us = air.start_us + airtime_us(length);
    air.rssi_dbm = rssi_dbm;
    air.sound = sound;
}

void air_noise(int dbm)
{
    noise_dbm = dbm;
}

void air_peer(int ignored)
{
    peer_ignores = ignored;
}

uint32_t mmio_read(uint32_t address)
{
    require(address - BASE < sizeof registers, "a read outside the radio");
    model_step();
    return REG(address - BASE);
}

void mmio_write(uint32_t address, uint32_t value)
{
    const uint32_t offset = address - BASE;
    model_step();
    if (address == 0xE000E100u || address == 0xE000E180u) {
        require(value == 1u << 1, "the radio's interrupt is number 1");
        irq_enabled = address == 0xE000E100u;
        return;
    }
    require(offset < sizeof registers, "a write outside the radio");
    if (offset == TXEN) {
        ramp_up(S_TXRU);
    } else if (offset == RXEN) {
        ramp_up(S_RXRU);
    } else if (offset == DISABLE) {
        disable();
    } else if (offset == RSSISTART) {
        require(REG(STATE) == S_RX, "RSSISTART needs the receiver on");
        rssi_ends_us = model_us + RSSI_US;
    } else if (offset == POWER) {
        enter(S_DISABLED, 0);
        memset(registers, 0, sizeof registers);
        packet_pointer = NULL;
        locked = false;
    } else {
        require(offset >= READY, "a task that is not modelled");
        require(offset < FREQUENCY || REG(STATE) == S_DISABLED, "configuration needs the state DISABLED");
        REG(offset) = value;
    }
}

void mmio_write_pointer(uint32_t address, void *buffer)
{
    require(address == BASE + 0x504, "only PACKETPTR takes a pointer");
    packet_pointer = buffer;
}
