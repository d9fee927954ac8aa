#include "notice.h"

#include <string.h>

#include "board.h"
#include "bytes.h"

void notice_begin(frame_type_t type)
{
    static uint64_t uptime_us;
    static uint16_t number;
    uptime_us += board_now_us() - (uint32_t)uptime_us;
    uint8_t time[8];
    put_u64(time, uptime_us);
    link_begin(type, number++);
    link_write(time, sizeof time);
}

void notice_text(frame_type_t type, const char *text)
{
    notice_begin(type);
    link_write(text, (uint32_t)strlen(text));
    link_end();
}
