#include "node.h"

#include <stddef.h>
#include <string.h>

#include "board.h"
#include "bytes.h"
#include "deadline.h"
#include "inbox.h"
#include "mac.h"
#include "module.h"
#include "notice.h"
#include "settings.h"
#include "slots.h"
#include "store.h"
#include "tags.h"
#include "windows.h"

/* These keep a module that traps at once, or that drives again on each arrival, from spinning. */
#define RESTART_DELAY_US 1000000u
#define ARRIVAL_DELAY_US 100000u

/* Two alkaline cells, whose charge is taken to fall in step with their voltage. */
#define BATTERY_FULL_MV 3000u
#define BATTERY_EMPTY_MV 2000u
#define FULL_SHARE 65535u

typedef struct {
    bool running;
    bool has_radio;
    bool radio_on;
    uint32_t measures_owed;
    uint32_t timestamps_owed;
    /* Of the last frame that the module was given. */
    uint32_t frame_began_us;
    uint32_t event_us;
    picket_identity_setting_t identity;
    deadline_t timer;
    deadline_t arrival;
    deadline_t restart;
} node_t;

static node_t node;
static uint32_t events;
static uint32_t traps;

typedef enum { NO_RADIO, NO_MOTOR, NO_FLASH } lack_t;

static void warn_once(lack_t lack)
{
    static const char *const texts[] = {
        [NO_RADIO] = "this board has no radio: it sends, hears and senses nothing",
        [NO_MOTOR] = "this board has no motor: it stays where it is",
        [NO_FLASH] = "the flash cannot be written: stored bytes will not outlive a restart",
    };
    static bool said[sizeof texts / sizeof texts[0]];
    if (!said[lack]) notice_text(NOTICE_WARNING, texts[lack]);
    said[lack] = true;
}

static void send_report(const action_t *action)
{
    uint8_t tag[4];
    put_u32(tag, action->a);
    notice_send(NOTICE_REPORT, tag, sizeof tag, action->data, action->length);
}

static void update_receiver(void)
{
    mac_listen(node.radio_on, tags_listening());
}

static void serve_radio(const action_t *action)
{
    if (!node.has_radio) warn_once(NO_RADIO);
    switch (action->kind) {
    case PICKET_ACTION_SEND: mac_send((uint16_t)action->a, action->b, action->data, action->length); return;
    case PICKET_ACTION_SAMPLE: mac_sample(action->a > INT32_MAX ? 0 : action->a); return;
    case PICKET_ACTION_WINDOWS:
        windows_replace(action->a, action->data, action->length);
        mac_keep_windows();
        return;
    case PICKET_ACTION_RADIO: node.radio_on = action->a != 0; break;
    default: tags_switch(action->a != 0, node.event_us); break;
    }
    update_receiver();
}

/* The emulator of `picket sim --images` watches this function and the next by name, as a debugger would. */
static void serve_action(const action_t *action)
{
    switch (action->kind) {
    case PICKET_ACTION_SEND:
    case PICKET_ACTION_SAMPLE:
    case PICKET_ACTION_RADIO:
    case PICKET_ACTION_SENSOR:
    case PICKET_ACTION_WINDOWS:
        serve_radio(action);
        break;
    case PICKET_ACTION_AIM:
        mac_aim(action->a, action->b);
        break;
    case PICKET_ACTION_TIMESTAMP:
        node.timestamps_owed++;
        break;
    case PICKET_ACTION_TIMER:
        node.timer = (deadline_t){.at_us = node.event_us + action->a, .armed = action->a <= INT32_MAX};
        break;
    case PICKET_ACTION_MOVE:
        warn_once(NO_MOTOR);
        deadline_after(&node.arrival, ARRIVAL_DELAY_US);
        break;
    case PICKET_ACTION_HALT:
        deadline_after(&node.arrival, 0);
        break;
    case PICKET_ACTION_STORE:
        if (!store_write(action->data, action->length)) warn_once(NO_FLASH);
        break;
    case PICKET_ACTION_REPORT:
        send_report(action);
        break;
    case PICKET_ACTION_MEASURE:
        node.measures_owed++;
        break;
    }
}

__attribute__((noinline)) static problem_t survive(problem_t trap)
{
    if (!trap) return NULL;
    traps++;
    notice_text(NOTICE_TRAP, trap);
    node_stop();
    deadline_after(&node.restart, RESTART_DELAY_US);
    return trap;
}

static problem_t deliver(uint32_t kind, uint32_t a, uint32_t b, const uint8_t *data, uint32_t length)
{
    if (!node.running) return "the module is not running";
    events++;
    node.event_us = board_now_us();
    board_feed_watchdog();
    const event_t event = {kind, node.event_us, a, b, data, length};
    const problem_t trap = survive(module_deliver(&event, serve_action));
    /* Another event may follow in this turn, and a window must not wait for both. */
    mac_keep_windows();
    return trap;
}

void node_stop(void)
{
    picket_link_setting_t link;
    node = (node_t){0};
    settings_read(PICKET_IDENTITY_SETTING, &node.identity, sizeof node.identity);
    settings_read(PICKET_LINK_SETTING, &link, sizeof link);
    tags_start();
    node.has_radio = mac_start(node.identity.address, link.channel, link.tx_power_dbm);
}

problem_t node_start(void)
{
    node_stop();
    problem_t problem = settings_check();
    if (problem) {
        notice_text(NOTICE_WARNING, problem);
        return problem;
    }
    problem = survive(module_load(slots_module()));
    node.running = !problem;
    setting_t setting;
    for (uint32_t cursor = 0; !problem && settings_next(&cursor, &setting);) {
        problem = deliver(PICKET_EVENT_SETTING, setting.tag, 0, setting.data, setting.length);
    }
    if (problem) return problem;
    uint32_t length;
    const uint8_t *stored = store_read(&length);
    return deliver(PICKET_EVENT_BOOT, board_random(), 0, stored, length);
}

static void poll_frame(void)
{
    const inbox_frame_t *frame = node.timestamps_owed > 0 ? NULL : inbox_first();
    if (!frame) return;
    const frame_head_t head = frame->head;
    const bool wanted = node.running && (node.radio_on || head.in_window);
    if (wanted) memcpy(module_mailbox(), frame->payload, head.length);
    /* Its place is free while the event runs. */
    inbox_remove_first();
    if (!wanted) {
        /* The receiver may have been kept on for this frame. */
        mac_keep_windows();
        return;
    }
    const uint32_t addresses = head.source | (uint32_t)head.destination << 16;
    node.frame_began_us = head.began_us;
    deliver(PICKET_EVENT_FRAME, addresses, (uint32_t)head.rssi_dbm, module_mailbox(), head.length);
}

static void poll_scan(void)
{
    if (!node.running) return;
    uint32_t length;
    const bool listened = tags_listening();
    const bool scanned = tags_take_scan(module_mailbox(), &length);
    if (tags_listening() != listened) update_receiver();
    if (scanned) deliver(PICKET_EVENT_SCAN, PICKET_READING_UNIT_CENTI_DBM, 0, module_mailbox(), length);
}

static void poll_sample(void)
{
    bool busy;
    if (!mac_take_sample(&busy)) return;
    deliver(PICKET_EVENT_CHANNEL, busy, 0, NULL, 0);
    if (busy) update_receiver();
}

static void poll_battery(void)
{
    if (node.measures_owed == 0) return;
    node.measures_owed--;
    const uint32_t mv = board_battery_mv();
    uint32_t share = 0;
    if (mv == 0 || mv >= BATTERY_FULL_MV) share = FULL_SHARE;
    else if (mv > BATTERY_EMPTY_MV) share = (mv - BATTERY_EMPTY_MV) * FULL_SHARE / (BATTERY_FULL_MV - BATTERY_EMPTY_MV);
    _Static_assert(BOARD_BATTERY_JOULES <= UINT32_MAX / FULL_SHARE, "the product must fit 32 bits");
    deliver(PICKET_EVENT_BATTERY, share, share * BOARD_BATTERY_JOULES / FULL_SHARE, NULL, 0);
}

static void poll_timestamp(void)
{
    if (node.timestamps_owed == 0) return;
    node.timestamps_owed--;
    deliver(PICKET_EVENT_TIMESTAMP, node.frame_began_us, 0, NULL, 0);
}

void node_poll(void)
{
    uint32_t status, transmissions;
    if (deadline_take(&node.restart)) node_start();
    mac_keep_windows();
    if (mac_take_sent(&status, &transmissions)) deliver(PICKET_EVENT_SENT, status, transmissions, NULL, 0);
    /* Not after `sent`, or a module that aims again at each failure would get no other event. */
    else if (mac_holds_events()) return;
    poll_frame();
    poll_timestamp();
    poll_sample();
    if (deadline_take(&node.timer)) deliver(PICKET_EVENT_TIMER, 0, 0, NULL, 0);
    poll_scan();
    poll_battery();
    if (deadline_take(&node.arrival)) {
        deliver(PICKET_EVENT_ARRIVAL, (uint32_t)node.identity.x_mm, (uint32_t)node.identity.y_mm, NULL, 0);
    }
}

uint32_t node_limit_wait(uint32_t wait_us)
{
    if (mac_holds_events()) return mac_limit_wait(wait_us);
    if (node.measures_owed > 0 || node.timestamps_owed > 0) return 0;
    wait_us = deadline_limit(&node.restart, wait_us);
    wait_us = deadline_limit(&node.arrival, wait_us);
    wait_us = tags_limit_wait(wait_us);
    return mac_limit_wait(deadline_limit(&node.timer, wait_us));
}

problem_t node_command(uint8_t tag, const uint8_t *data, uint32_t length)
{
    return deliver(PICKET_EVENT_COMMAND, tag, 0, data, length);
}

void node_send_status(void)
{
    uint8_t status[19] = {node.running};
    put_u16(status + 1, node.identity.address);
    put_u32(status + 3, events);
    put_u32(status + 7, traps);
    put_u32(status + 11, inbox_dropped_frames());
    put_u32(status + 15, link_damaged_frames());
    notice_send(NOTICE_STATUS, status, sizeof status, NULL, 0);
}
