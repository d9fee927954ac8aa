/* Frames that wait for the event loop. The radio's interrupt adds them, and when it is full the new one is dropped. */
#ifndef INBOX_H
#define INBOX_H

#include <stdbool.h>
#include <stdint.h>

#include "picket_abi.h"

typedef struct {
    /* The board's clock at the first bit. */
    uint32_t began_us;
    uint16_t source;
    uint16_t destination;
    int8_t rssi_dbm;
    bool in_window;
    uint8_t length;
} frame_head_t;

typedef struct {
    frame_head_t head;
    uint8_t payload[PICKET_ABI_MAX_PAYLOAD_BYTES];
} inbox_frame_t;

void inbox_clear(void);

/* False if it was dropped. */
bool inbox_add(const frame_head_t *head, const uint8_t *payload);

/* As inbox_add, but a frame whose `identity`, never 0, was added within a second is left out, and counts as added. */
bool inbox_add_once(const frame_head_t *head, const uint8_t *payload, uint32_t identity);

bool inbox_is_empty(void);

/* The oldest frame, or NULL. It keeps its place until inbox_remove_first. */
const inbox_frame_t *inbox_first(void);
void inbox_remove_first(void);

/* Frames that came while it was full. A unicast among them was not acknowledged. */
uint32_t inbox_dropped_frames(void);

#endif
