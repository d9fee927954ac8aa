/* The sensor of a board: it hears tags, and a scan gives the mean signal strength of each since the last scan. */
#ifndef TAGS_H
#define TAGS_H

#include "mac.h"

bool tags_is_beacon(const mac_frame_t *frame);

/* If more tags are heard than a scan can hold, the weakest gives way. */
void tags_hear(const mac_frame_t *frame);

/* Writes the readings in centi-dBm, forgets them, and returns their length in bytes. */
uint32_t tags_scan(uint8_t readings[PICKET_ABI_MAILBOX_BYTES]);

void tags_forget(void);

#endif
