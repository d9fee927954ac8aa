/*
 * Requests and replies, one at a time. The host resends a request until it is answered; the last reply is kept, so
 * that a repeated request is answered again but carried out only once.
 */
#ifndef EXCHANGE_H
#define EXCHANGE_H

#include "link.h"

/* The next new request, if one has come. The caller must end with reply_end. */
bool exchange_next(link_frame_t *request);

/*
 * Adds to the reply, which may be of any length: when the buffer fills, it is sent as REPLY_PARTIAL and this waits
 * for REQUEST_MORE. That overwrites the request's body.
 */
void reply_write(const void *data, uint32_t length);
void reply_u8(uint8_t value);
void reply_u32(uint32_t value);
void reply_text(const char *text);
void reply_end(frame_type_t type);

/* Time that this reply has spent waiting for the host. */
uint32_t reply_waited_us(void);

#endif
