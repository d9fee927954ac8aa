#include "deadline.h"

#include "board.h"

void deadline_at(deadline_t *deadline, uint32_t at_us)
{
    deadline->at_us = at_us;
    deadline->armed = true;
}

void deadline_after(deadline_t *deadline, uint32_t delay_us)
{
    deadline_at(deadline, board_now_us() + delay_us);
}

uint32_t deadline_limit(const deadline_t *deadline, uint32_t wait_us)
{
    if (!deadline->armed) return wait_us;
    const uint32_t left_us = deadline->at_us - board_now_us();
    if (left_us > INT32_MAX) return 0;
    return left_us < wait_us ? left_us : wait_us;
}

bool deadline_take(deadline_t *deadline)
{
    if (deadline_limit(deadline, 1) != 0) return false;
    deadline->armed = false;
    return true;
}
