#include "mac.h"

#include <string.h>

#include "aimed.h"
#include "board.h"
#include "bytes.h"
#include "channel.h"
#include "inbox.h"
#include "tags.h"
#include "windows.h"

/* IEEE 802.15.4's defaults. */
#define MIN_EXPONENT 3u
#define MAX_EXPONENT 5u
#define MAX_BACKOFFS 4u
#define MAX_RETRIES 3u

/* Lets a sender with a slower processor than ours turn its receiver on before the acknowledgement starts. */
#define ACK_DELAY_US 50u

enum { AT_TYPE = 0, AT_NUMBER = 1, AT_DESTINATION = 2, AT_SOURCE = 4, HEAD_BYTES = 6 };
/* The high half is the format's version. */
enum { TYPE_DATA = 0x10, TYPE_ACK = 0x11 };

_Static_assert(HEAD_BYTES + PICKET_ABI_MAX_PAYLOAD_BYTES == RADIO_MAX_FRAME_BYTES, "a payload must fit a frame");

static volatile uint16_t own_address;
static volatile bool module_listens;
static bool sensor_listens;
static bool windows_listen;

static struct {
    enum { IDLE, BACKING_OFF, ASSESSING, TRANSMITTING, AWAITING_ACK, AIMED } state;
    /* Whether `next_aim` holds for the next send. */
    bool has_aim;
    aim_t next_aim;
    deadline_t deadline;
    uint8_t frame[RADIO_MAX_FRAME_BYTES];
    uint8_t length;
    uint8_t flags;
    uint8_t backoffs;
    uint8_t transmissions;
    uint8_t looks;
    /* Sends that were refused, and whose results are still owed. */
    uint32_t too_long;
    uint32_t in_use;
} out;

/* The acknowledgement that is wanted, as its source and number; the interrupt sets `acknowledged`. */
static volatile uint32_t awaited_ack;
static volatile bool acknowledged;

static struct {
    enum { CLOSED, OPENING, OPEN } state;
    deadline_t deadline;
    uint32_t length_us;
    uint8_t looks;
    volatile bool busy;
} sample;

/* Never 0. */
static uint32_t identity_of(uint16_t address, uint8_t number)
{
    return 1u << 24 | (uint32_t)number << 16 | address;
}

static bool is_broadcast(void)
{
    return get_u16(out.frame + AT_DESTINATION) == PICKET_ABI_BROADCAST;
}

/* For the channel check and the acknowledgement. Nothing answers a broadcast. */
static bool send_listens(void)
{
    if (out.state == AIMED) return aimed_listening();
    if (out.state == TRANSMITTING) return !is_broadcast();
    return out.state > BACKING_OFF;
}

static void update_receiver(void)
{
    channel_listen(module_listens || sensor_listens || windows_listen || sample.state != CLOSED || send_listens());
}

static uint32_t receiver_start_us(void)
{
    update_receiver();
    return channel_start_us();
}

bool mac_start(uint16_t address, uint8_t channel, int8_t power_dbm)
{
    const uint32_t seed = board_random() | 1u;
    const bool has_radio = channel_start(channel, power_dbm, seed);
    own_address = address;
    module_listens = sensor_listens = windows_listen = sample.deadline.armed = false;
    sample.state = CLOSED;
    windows_stop();
    inbox_clear();
    memset(&out, 0, sizeof out);
    /* From a random number, so that a node that has rebooted is not taken to be repeating itself. */
    out.frame[AT_NUMBER] = (uint8_t)(seed >> 8);
    return has_radio;
}

void mac_listen(bool for_module, bool for_tags)
{
    module_listens = for_module;
    sensor_listens = for_tags;
    update_receiver();
}

void mac_keep_windows(void)
{
    windows_poll();
    const bool listens = windows_listening() || (windows_listen && !inbox_is_empty());
    if (listens == windows_listen) return;
    windows_listen = listens;
    update_receiver();
}

/* A receiver that nothing else needs is off meanwhile. */
static void back_off(void)
{
    const uint32_t exponent = MIN_EXPONENT + out.backoffs < MAX_EXPONENT ? MIN_EXPONENT + out.backoffs : MAX_EXPONENT;
    const uint32_t drawn = channel_draw(exponent);
    const uint32_t periods = (out.flags & PICKET_SEND_FLAG_IMMEDIATE) ? 0 : drawn;
    out.state = BACKING_OFF;
    deadline_after(&out.deadline, periods * BACKOFF_PERIOD_US);
    update_receiver();
}

static bool transmit(void)
{
    if (!radio_transmit(out.frame, out.length)) return false;
    out.state = TRANSMITTING;
    out.transmissions++;
    deadline_after(&out.deadline, RADIO_LIMIT_US);
    update_receiver();
    return true;
}

static void begin_send(bool is_aimed)
{
    if (is_aimed) {
        out.state = AIMED;
        aimed_begin(out.next_aim, out.frame, out.length, is_broadcast());
        update_receiver();
        return;
    }
    /* At once if it can, so that the gaps of a module's own train do not include the rest of its event. */
    const bool now = (out.flags & PICKET_SEND_FLAG_IMMEDIATE) && channel_state(CHANNEL_BUSY) == CHANNEL_CLEAR;
    if (!(now && transmit())) back_off();
}

void mac_aim(uint32_t start_us, uint32_t train_us)
{
    out.next_aim = (aim_t){.start_us = start_us, .train_us = train_us > INT32_MAX ? 0 : train_us};
    out.has_aim = true;
}

bool mac_holds_events(void)
{
    return out.state == AIMED && aimed_is_imminent();
}

void mac_send(uint16_t destination, uint32_t flags, const uint8_t *payload, uint32_t length)
{
    const bool is_aimed = out.has_aim;
    out.has_aim = false;
    if (length > PICKET_ABI_MAX_PAYLOAD_BYTES) {
        out.too_long++;
    } else if (out.state != IDLE) {
        out.in_use++;
    } else {
        out.frame[AT_TYPE] = TYPE_DATA;
        out.frame[AT_NUMBER]++;
        put_u16(out.frame + AT_DESTINATION, destination);
        put_u16(out.frame + AT_SOURCE, own_address);
        memcpy(out.frame + HEAD_BYTES, payload, length);
        out.length = (uint8_t)(HEAD_BYTES + length);
        out.flags = (uint8_t)flags;
        out.backoffs = out.transmissions = 0;
        awaited_ack = identity_of(destination, out.frame[AT_NUMBER]);
        acknowledged = false;
        begin_send(is_aimed);
    }
}

static uint32_t try_channel(void)
{
    const channel_state_t state = channel_assess(&out.deadline, &out.looks, CHANNEL_BUSY);
    if (state == CHANNEL_UNKNOWN || (state == CHANNEL_CLEAR && transmit())) return UNDER_WAY;
    if ((out.flags & PICKET_SEND_FLAG_IMMEDIATE) || ++out.backoffs > MAX_BACKOFFS) {
        return PICKET_SEND_STATUS_CHANNEL_BUSY;
    }
    back_off();
    return UNDER_WAY;
}

/* A send status, or UNDER_WAY. */
static uint32_t advance_send(void)
{
    if (out.state == AIMED) {
        const uint32_t status = aimed_advance(acknowledged);
        if (status == UNDER_WAY) update_receiver();
        return status;
    }
    if (out.state == BACKING_OFF) {
        if (!deadline_take(&out.deadline)) return UNDER_WAY;
        out.state = ASSESSING;
        out.looks = 0;
        deadline_after(&out.deadline, receiver_start_us());
    }
    if (out.state == ASSESSING) return deadline_take(&out.deadline) ? try_channel() : UNDER_WAY;
    if (out.state == TRANSMITTING) {
        if (radio_transmitting()) return deadline_take(&out.deadline) ? PICKET_SEND_STATUS_CHANNEL_BUSY : UNDER_WAY;
        if (is_broadcast()) return PICKET_SEND_STATUS_OK;
        out.state = AWAITING_ACK;
        deadline_after(&out.deadline, ACK_WAIT_US);
    }
    if (acknowledged) return PICKET_SEND_STATUS_OK;
    if (!deadline_take(&out.deadline)) return UNDER_WAY;
    if ((out.flags & PICKET_SEND_FLAG_ONCE) || out.transmissions > MAX_RETRIES) return PICKET_SEND_STATUS_NO_ACK;
    out.backoffs = 0;
    back_off();
    return UNDER_WAY;
}

bool mac_take_sent(uint32_t *status, uint32_t *transmissions)
{
    *transmissions = 0;
    *status = out.state == IDLE ? UNDER_WAY : advance_send();
    if (*status != UNDER_WAY) {
        *transmissions = out.state == AIMED ? aimed_copies() : out.transmissions;
        out.state = IDLE;
        out.deadline.armed = false;
        update_receiver();
    } else if (mac_holds_events()) {
        return false;
    } else if (out.too_long > 0) {
        out.too_long--;
        *status = PICKET_SEND_STATUS_TOO_LONG;
    } else if (out.in_use > 0) {
        out.in_use--;
        *status = PICKET_SEND_STATUS_IN_USE;
    }
    return *status != UNDER_WAY;
}

void mac_sample(uint32_t window_us)
{
    sample.state = OPENING;
    sample.length_us = window_us;
    sample.looks = 0;
    sample.busy = false;
    deadline_after(&sample.deadline, receiver_start_us());
}

/* The processor sleeps between the window's two ends. */
bool mac_take_sample(bool *busy)
{
    if (!deadline_take(&sample.deadline)) return false;
    if (sample.state == OPENING) {
        const channel_state_t state = channel_assess(&sample.deadline, &sample.looks, CHANNEL_CLEAR);
        if (state == CHANNEL_UNKNOWN) return false;
        if (state == CHANNEL_BUSY) sample.busy = true;
        sample.state = OPEN;
        deadline_at(&sample.deadline, sample.deadline.at_us + sample.length_us);
        return false;
    }
    *busy = sample.busy || channel_state(CHANNEL_CLEAR) == CHANNEL_BUSY;
    sample.state = CLOSED;
    if (!*busy) update_receiver();
    return true;
}

/* Acknowledged from the interrupt, because the module may be busy for longer than the sender waits. */
static void acknowledge(const uint8_t *frame, uint32_t heard_us)
{
    uint8_t ack[HEAD_BYTES] = {[AT_TYPE] = TYPE_ACK, [AT_NUMBER] = frame[AT_NUMBER]};
    put_u16(ack + AT_DESTINATION, get_u16(frame + AT_SOURCE));
    put_u16(ack + AT_SOURCE, own_address);
    while (board_now_us() - heard_us < ACK_DELAY_US) {}
    /* If a frame of our own is about to go out, the sender will try again. */
    (void)radio_transmit(ack, sizeof ack);
}

/* Queues a broadcast, or a unicast for this node. False if it was dropped. */
static bool take_data(const uint8_t *frame, uint32_t length, int8_t rssi_dbm)
{
    const uint32_t heard_us = board_now_us();
    const frame_head_t head = {
        .began_us = heard_us - radio_frame_age_us(length),
        .source = get_u16(frame + AT_SOURCE),
        .destination = get_u16(frame + AT_DESTINATION),
        .rssi_dbm = rssi_dbm,
        .in_window = windows_listening(),
        .length = (uint8_t)(length - HEAD_BYTES),
    };
    if (head.destination == PICKET_ABI_BROADCAST) return inbox_add(&head, frame + HEAD_BYTES);
    if (!inbox_add_once(&head, frame + HEAD_BYTES, identity_of(head.source, frame[AT_NUMBER]))) return false;
    acknowledge(frame, heard_us);
    return true;
}

static bool is_tag(const uint8_t *frame, uint32_t length)
{
    return length > HEAD_BYTES && frame[AT_TYPE] == TYPE_DATA && tags_claim(frame[HEAD_BYTES]);
}

/* False if the frame gives the event loop nothing to do. */
static bool sort_frame(const uint8_t *frame, uint32_t length, int8_t rssi_dbm)
{
    if (is_tag(frame, length)) {
        tags_hear(get_u16(frame + AT_SOURCE), rssi_dbm);
        return false;
    }
    sample.busy = true;
    if (length < HEAD_BYTES) return false;
    const uint16_t destination = get_u16(frame + AT_DESTINATION);
    if (frame[AT_TYPE] == TYPE_ACK) {
        const uint32_t identity = identity_of(get_u16(frame + AT_SOURCE), frame[AT_NUMBER]);
        if (destination == own_address && identity == awaited_ack) acknowledged = true;
    } else if (frame[AT_TYPE] == TYPE_DATA && (module_listens || windows_listening())) {
        if (destination == PICKET_ABI_BROADCAST) return take_data(frame, length, rssi_dbm);
        if (destination == own_address) (void)take_data(frame, length, rssi_dbm);
    }
    return destination == own_address;
}

bool radio_on_frame(const uint8_t *frame, uint32_t length, int8_t rssi_dbm)
{
    const bool has_work = sort_frame(frame, length, rssi_dbm);
    const bool ended_hold = length > 0 && windows_end_hold();
    return has_work || ended_hold;
}

uint32_t mac_limit_wait(uint32_t wait_us)
{
    wait_us = windows_limit_wait(wait_us);
    if (out.state == AIMED) wait_us = aimed_limit_wait(wait_us);
    if (mac_holds_events()) return wait_us;
    if (!inbox_is_empty() || out.too_long > 0 || out.in_use > 0) return 0;
    return deadline_limit(&sample.deadline, deadline_limit(&out.deadline, wait_us));
}
