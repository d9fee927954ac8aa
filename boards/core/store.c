/* A log of records over two pages. When one page is full the other is erased, so the newest record always survives. */
#include "store.h"

#include <stddef.h>
#include <string.h>

#include "board.h"
#include "digest.h"
#include "flash.h"
#include "picket_abi.h"

#define VERSION 1u
#define PAGE_BYTES (BOARD_STORE_BYTES / 2u)

typedef struct {
    uint16_t version;
    uint16_t length;
    uint32_t serial;
    uint8_t data[PICKET_ABI_STORE_BYTES];
    uint32_t crc;
} record_t;

#define RECORD_BYTES ((uint32_t)sizeof(record_t))
#define RECORDS_PER_PAGE (PAGE_BYTES / RECORD_BYTES)

static record_t newest;
static uint32_t newest_page;

static uint32_t address_of(uint32_t page, uint32_t index)
{
    return BOARD_STORE_ADDRESS + page * PAGE_BYTES + index * RECORD_BYTES;
}

static uint32_t checksum(const record_t *record)
{
    return crc32(0, record, offsetof(record_t, crc));
}

void store_open(void)
{
    for (uint32_t page = 0; page < 2; page++) {
        for (uint32_t index = 0; index < RECORDS_PER_PAGE; index++) {
            record_t record;
            memcpy(&record, board_flash(address_of(page, index)), sizeof record);
            if (record.version != VERSION || record.length > sizeof record.data) continue;
            if (record.serial <= newest.serial || record.crc != checksum(&record)) continue;
            newest = record;
            newest_page = page;
        }
    }
}

const uint8_t *store_read(uint32_t *length)
{
    *length = newest.length;
    return newest.data;
}

bool store_write(const uint8_t *data, uint32_t length)
{
    if (length == newest.length && memcmp(data, newest.data, length) == 0) return true;
    newest = (record_t){.version = VERSION, .length = (uint16_t)length, .serial = newest.serial + 1};
    memcpy(newest.data, data, length);
    newest.crc = checksum(&newest);

    for (uint32_t index = 0; index < RECORDS_PER_PAGE; index++) {
        const uint32_t address = address_of(newest_page, index);
        if (flash_is_erased(address, RECORD_BYTES) && flash_write(address, &newest, RECORD_BYTES)) return true;
    }
    const uint32_t other = address_of(1 - newest_page, 0);
    board_flash_erase(other, PAGE_BYTES);
    if (!flash_write(other, &newest, RECORD_BYTES)) return false;
    newest_page = 1 - newest_page;
    return true;
}
