/* What a board says unasked. Notices are numbered and timed, but not resent: nobody need be listening. */
#ifndef NOTICE_H
#define NOTICE_H

#include "link.h"

/* Follow with link_write and link_end. Some notice must go out at least once in each turn of the clock. */
void notice_begin(frame_type_t type);

void notice_text(frame_type_t type, const char *text);

#endif
