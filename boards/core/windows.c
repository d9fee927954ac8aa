#include "windows.h"

#include <string.h>

#include "board.h"
#include "bytes.h"
#include "channel.h"
#include "picket_abi.h"

#define LEAST_PERIOD_US 1000u
/* A quarter of a turn of the clock, so that a time and a span can be added and still be told from the past. */
#define MOST_SPAN_US (1u << 30)
#define FRACTION_BITS 16u

enum { AT_START = 0, AT_PERIOD = 4, AT_FRACTION = 8, AT_LENGTH = 12, AT_HOLD = 16 };

typedef struct {
    /* Of the window that is open, or else of the next. */
    uint32_t start_us;
    /* 0 for a series that has ended. */
    uint32_t period_us;
    uint32_t length_us;
    uint32_t hold_us;
    uint16_t start_fraction;
    uint16_t period_fraction;
} series_t;

static series_t all_series[PICKET_ABI_WINDOW_SERIES];
/* A bit for each series, set from when the receiver is started for its window. */
static volatile uint8_t open_series;
static deadline_t next_edge;

/* The event loop begins a hold, and it or the interrupt ends it. */
static volatile bool held;
static uint32_t hold_end_us;

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static bool has_ended(const series_t *series, uint32_t now_us)
{
    return (int32_t)(now_us - series->start_us) >= (int32_t)series->length_us;
}

static void skip_ended_windows(series_t *series, uint32_t now_us)
{
    while (has_ended(series, now_us)) {
        /* With the period rounded up this skips too few rather than too many, and four rounds do for any start. */
        const uint32_t periods = (now_us - series->start_us - series->length_us) / (series->period_us + 1) + 1;
        const uint64_t fractions = (uint64_t)periods * series->period_fraction + series->start_fraction;
        series->start_us += periods * series->period_us + (uint32_t)(fractions >> FRACTION_BITS);
        series->start_fraction = (uint16_t)fractions;
    }
}

static void hold_if_busy(uint32_t end_us)
{
    const bool was_held = held;
    /* Before the look, so that a frame which ends just after it finds a hold to end. */
    held = true;
    if (channel_state(CHANNEL_CLEAR) != CHANNEL_BUSY) {
        if (!was_held) held = false;
    } else if (!was_held || (int32_t)(end_us - hold_end_us) > 0) {
        hold_end_us = end_us;
    }
}

static void pass_edges(void)
{
    const uint32_t now_us = board_now_us();
    const uint32_t wake_us = radio_wake_us();
    uint32_t wait_us = UINT32_MAX;
    uint8_t open = 0;
    for (uint32_t i = 0; i < PICKET_ABI_WINDOW_SERIES; i++) {
        series_t *series = &all_series[i];
        const uint8_t bit = (uint8_t)(1u << i);
        if (series->period_us == 0) continue;
        if ((open_series & bit) && series->hold_us > 0 && has_ended(series, now_us)) {
            hold_if_busy(now_us + series->hold_us);
        }
        skip_ended_windows(series, now_us);
        const bool is_open = (int32_t)(now_us - series->start_us) >= -(int32_t)wake_us;
        const uint32_t edge_us = is_open ? series->start_us + series->length_us : series->start_us - wake_us;
        if (is_open) open |= bit;
        wait_us = least(wait_us, edge_us - now_us);
    }
    open_series = open;
    next_edge = (deadline_t){.at_us = now_us + wait_us, .armed = wait_us != UINT32_MAX};
}

void windows_stop(void)
{
    memset(all_series, 0, sizeof all_series);
    open_series = 0;
    held = next_edge.armed = false;
}

void windows_replace(uint32_t index, const uint8_t *data, uint32_t length)
{
    if (index >= PICKET_ABI_WINDOW_SERIES) return;
    const uint32_t period_us = length >= PICKET_ABI_WINDOWS_BYTES ? get_u32(data + AT_PERIOD) : 0;
    series_t series = {0};
    if (period_us >= LEAST_PERIOD_US && period_us <= MOST_SPAN_US) {
        series.start_us = get_u32(data + AT_START);
        series.period_us = period_us;
        series.period_fraction = get_u16(data + AT_FRACTION);
        series.length_us = least(get_u32(data + AT_LENGTH), period_us);
        series.hold_us = least(get_u32(data + AT_HOLD), MOST_SPAN_US);
        /* Here, so that a window of the new series which has ended is not taken for the old one that is open. */
        skip_ended_windows(&series, board_now_us());
    }
    all_series[index] = series;
    pass_edges();
}

static uint32_t limit_by_hold(uint32_t wait_us)
{
    return deadline_limit(&(deadline_t){.at_us = hold_end_us, .armed = held}, wait_us);
}

void windows_poll(void)
{
    if (held && limit_by_hold(1) == 0) held = false;
    if (deadline_take(&next_edge)) pass_edges();
}

bool windows_listening(void)
{
    return open_series != 0 || held;
}

bool windows_end_hold(void)
{
    const bool was_held = held;
    held = false;
    return was_held;
}

uint32_t windows_limit_wait(uint32_t wait_us)
{
    return deadline_limit(&next_edge, held ? limit_by_hold(wait_us) : wait_us);
}
