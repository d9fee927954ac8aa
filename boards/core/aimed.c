#include "aimed.h"

#include "board.h"
#include "channel.h"
#include "picket_abi.h"

/* Waking takes too uncertain a time, so the loop wakes this long before the cue and waits for it without sleeping. */
#define SPIN_US 250u
/* The 150 us of the ABI, less what the board's clock and the driver's figures can be off by. */
#define MOST_LATE_US 100
/* A busy channel puts a copy off by 1 to 2^this back-off periods. */
#define PUT_OFF_EXPONENT 2u
#define LONG_PAST_US 1000000

static struct {
    const uint8_t *frame;
    /* When the channel is checked, so that the first bit goes out on time. */
    uint32_t cue_us;
    uint32_t train_us;
    uint32_t copies;
    deadline_t deadline;
    enum { WAITING, WAKING, ASSESSING, TRANSMITTING, AWAITING_ACK } state;
    uint8_t length;
    uint8_t looks;
    bool is_broadcast;
} send;

static bool is_train(void)
{
    return send.train_us > 0;
}

static int32_t past_cue_us(void)
{
    return (int32_t)(board_now_us() - send.cue_us);
}

/* Only after the cue. Unsigned, as the longest train takes half a turn of the clock. */
static bool train_lasts(uint32_t more_us)
{
    return board_now_us() - send.cue_us + more_us <= send.train_us;
}

static uint32_t end_status(void)
{
    if (send.copies == 0) return PICKET_SEND_STATUS_CHANNEL_BUSY;
    return send.is_broadcast ? PICKET_SEND_STATUS_OK : PICKET_SEND_STATUS_NO_ACK;
}

static bool transmit(void)
{
    if (!radio_transmit(send.frame, send.length)) return false;
    send.state = TRANSMITTING;
    send.copies++;
    deadline_after(&send.deadline, RADIO_LIMIT_US);
    return true;
}

static uint32_t try_single(void)
{
    channel_state_t state;
    do {
        if (past_cue_us() > MOST_LATE_US) return PICKET_SEND_STATUS_LATE;
        state = channel_state(CHANNEL_BUSY);
        /* An acknowledgement of ours is going out. */
        if (state == CHANNEL_UNKNOWN && radio_transmitting()) state = CHANNEL_BUSY;
    } while (state == CHANNEL_UNKNOWN);
    return state == CHANNEL_CLEAR && transmit() ? UNDER_WAY : PICKET_SEND_STATUS_CHANNEL_BUSY;
}

static uint32_t try_copy(void)
{
    send.state = ASSESSING;
    const channel_state_t state = channel_assess(&send.deadline, &send.looks, CHANNEL_BUSY);
    if (state == CHANNEL_UNKNOWN) return UNDER_WAY;
    send.looks = 0;
    if (state == CHANNEL_CLEAR && transmit()) return UNDER_WAY;
    const uint32_t delay_us = (1 + channel_draw(PUT_OFF_EXPONENT)) * BACKOFF_PERIOD_US;
    if (!train_lasts(delay_us)) return end_status();
    deadline_after(&send.deadline, delay_us);
    return UNDER_WAY;
}

static void wake_if_due(void)
{
    if (send.state != WAITING || !deadline_take(&send.deadline)) return;
    send.state = WAKING;
    deadline_at(&send.deadline, send.cue_us - SPIN_US);
}

void aimed_begin(aim_t aim, const uint8_t *frame, uint8_t length, bool is_broadcast)
{
    const int32_t ahead_us = (int32_t)(aim.start_us - board_now_us());
    send.frame = frame;
    send.length = length;
    send.is_broadcast = is_broadcast;
    send.cue_us = aim.start_us - radio_send_lead_us(length);
    send.train_us = aim.train_us;
    send.copies = send.looks = 0;
    /* A cue long past is brought nearer, and its train cut by as much, so that it cannot wrap into the future. */
    if (ahead_us < -LONG_PAST_US) {
        const uint32_t skipped_us = (uint32_t)(-LONG_PAST_US - ahead_us);
        send.cue_us += skipped_us;
        if (is_train()) send.train_us = aim.train_us > skipped_us ? aim.train_us - skipped_us : 1;
    }
    send.state = WAITING;
    deadline_at(&send.deadline, send.cue_us - radio_wake_us());
    /* At once, so that the receiver can start during the rest of the module's event. */
    wake_if_due();
}

uint32_t aimed_advance(bool acknowledged)
{
    if (send.state == TRANSMITTING) {
        if (radio_transmitting()) return deadline_take(&send.deadline) ? PICKET_SEND_STATUS_CHANNEL_BUSY : UNDER_WAY;
        if (send.is_broadcast && !is_train()) return PICKET_SEND_STATUS_OK;
        send.state = AWAITING_ACK;
        deadline_after(&send.deadline, ACK_WAIT_US);
    }
    if (acknowledged && send.copies > 0 && !send.is_broadcast) return PICKET_SEND_STATUS_OK;
    if (send.state == WAITING) {
        wake_if_due();
        return UNDER_WAY;
    }
    if (!deadline_take(&send.deadline)) return UNDER_WAY;
    if (send.state == WAKING) {
        while (past_cue_us() < 0) {}
        return is_train() ? try_copy() : try_single();
    }
    if (send.state == AWAITING_ACK && !(is_train() && train_lasts(0))) return end_status();
    return try_copy();
}

/* A train's receiver stays on: starting it again would lengthen each gap by the crystal's start. */
bool aimed_listening(void)
{
    if (send.state == TRANSMITTING) return is_train() || !send.is_broadcast;
    return send.state != WAITING;
}

bool aimed_is_imminent(void)
{
    return send.state == WAKING;
}

uint32_t aimed_limit_wait(uint32_t wait_us)
{
    return deadline_limit(&send.deadline, wait_us);
}

uint32_t aimed_copies(void)
{
    return send.copies;
}
