#include "settings.h"

#include <string.h>

#include "board.h"
#include "bytes.h"
#include "digest.h"

#define VERSION 1u
#define RECORD_HEAD_BYTES 3u

enum { AT_MAGIC = 0, AT_CRC = 4, AT_VERSION = 8, AT_LENGTH = 10, AT_STAMP = 12, AT_KEY = 16, AT_RECORDS = 32 };

/* The container's length once it has been checked, else 0. */
static uint32_t sound_bytes;

static const uint8_t *container(void)
{
    return board_flash(BOARD_SETTINGS_ADDRESS);
}

problem_t settings_check(void)
{
    const uint8_t *bytes = container();
    const uint32_t length = get_u16(bytes + AT_LENGTH);
    sound_bytes = 0;
    if (memcmp(bytes + AT_MAGIC, "PKST", 4) != 0) return "no settings: write them with picket flash";
    if (get_u16(bytes + AT_VERSION) != VERSION) return "the settings are of another version: flash the board again";
    if (length < AT_RECORDS || length > BOARD_SETTINGS_BYTES ||
        crc32(0, bytes + AT_VERSION, length - AT_VERSION) != get_u32(bytes + AT_CRC)) {
        return "the settings are damaged: flash the board again";
    }
    sound_bytes = length;
    return NULL;
}

bool settings_next(uint32_t *cursor, setting_t *setting)
{
    const uint32_t data_at = AT_RECORDS + *cursor + RECORD_HEAD_BYTES;
    if (data_at > sound_bytes) return false;
    const uint8_t *head = container() + AT_RECORDS + *cursor;
    *setting = (setting_t){.tag = head[0], .length = get_u16(head + 1), .data = head + RECORD_HEAD_BYTES};
    *cursor += RECORD_HEAD_BYTES + setting->length;
    return data_at + setting->length <= sound_bytes;
}

void settings_read(uint8_t tag, void *record, uint32_t bytes)
{
    setting_t setting;
    memset(record, 0, bytes);
    for (uint32_t cursor = 0; settings_next(&cursor, &setting);) {
        if (setting.tag == tag) memcpy(record, setting.data, setting.length < bytes ? setting.length : bytes);
    }
}

const uint8_t *settings_update_key(void)
{
    return sound_bytes > 0 ? container() + AT_KEY : NULL;
}

uint32_t settings_stamp(void)
{
    return get_u32(container() + AT_STAMP);
}
