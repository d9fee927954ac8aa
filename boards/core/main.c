/* The event loop. Everything but the drivers' interrupts runs here, one thing at a time. */
#include "board.h"
#include "deadline.h"
#include "node.h"
#include "notice.h"
#include "requests.h"
#include "settings.h"
#include "slots.h"
#include "store.h"

/* Also the longest sleep, which keeps the watchdog fed. */
#define STATUS_PERIOD_US 1000000u

static const char *const start_causes[] = {
    [START_POWER] = "power or reset",
    [START_WATCHDOG] = "watchdog",
    [START_STACK_OVERFLOW] = "stack overflow",
    [START_FAULT] = "processor fault",
};

_Noreturn void picket_main(start_cause_t cause)
{
    deadline_t status;
    deadline_after(&status, STATUS_PERIOD_US);
    notice_text(NOTICE_STARTED, start_causes[cause]);
    (void)settings_check();
    store_open();
    slots_open();
    node_start();
    for (;;) {
        board_feed_watchdog();
        const bool served = requests_poll(start_causes[cause]);
        node_poll();
        if (deadline_take(&status)) {
            node_send_status();
            deadline_at(&status, status.at_us + STATUS_PERIOD_US);
        }
        /* Another request may already be waiting behind the one served. */
        if (!served) board_sleep(node_limit_wait(deadline_limit(&status, STATUS_PERIOD_US)));
    }
}
