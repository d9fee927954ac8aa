#include "tags.h"

#include "bytes.h"

/* Port.Beacon of assembly/net/ports.ts. */
#define BEACON_PORT 1u
#define MAX_TAGS (PICKET_ABI_MAILBOX_BYTES / PICKET_ABI_READING_BYTES)

typedef struct {
    uint16_t address;
    uint16_t frames;
    int32_t sum_dbm;
} tag_t;

static tag_t tags[MAX_TAGS];
static uint32_t count;

static int32_t mean_centi_dbm(const tag_t *tag)
{
    return 100 * tag->sum_dbm / tag->frames;
}

bool tags_is_beacon(const mac_frame_t *frame)
{
    return frame->length > 0 && frame->payload[0] == BEACON_PORT;
}

void tags_hear(const mac_frame_t *frame)
{
    const tag_t heard = {.address = frame->source, .frames = 1, .sum_dbm = frame->rssi_dbm};
    for (tag_t *tag = tags; tag < tags + count; tag++) {
        if (tag->address != heard.address) continue;
        if (tag->frames < UINT16_MAX) {
            tag->frames++;
            tag->sum_dbm += heard.sum_dbm;
        }
        return;
    }
    if (count < MAX_TAGS) {
        tags[count++] = heard;
        return;
    }
    tag_t *weakest = tags;
    for (tag_t *tag = tags; tag < tags + count; tag++) {
        if (mean_centi_dbm(tag) < mean_centi_dbm(weakest)) weakest = tag;
    }
    if (mean_centi_dbm(&heard) > mean_centi_dbm(weakest)) *weakest = heard;
}

uint32_t tags_scan(uint8_t readings[PICKET_ABI_MAILBOX_BYTES])
{
    uint32_t length = 0;
    for (const tag_t *tag = tags; tag < tags + count; tag++, length += PICKET_ABI_READING_BYTES) {
        put_u32(readings + length, tag->address);
        put_u32(readings + length + 4, (uint32_t)mean_centi_dbm(tag));
    }
    tags_forget();
    return length;
}

void tags_forget(void)
{
    count = 0;
}
