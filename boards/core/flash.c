#include "flash.h"

#include <string.h>

#include "board.h"

bool flash_is_erased(uint32_t address, uint32_t length)
{
    const uint8_t *bytes = board_flash(address);
    for (uint32_t i = 0; i < length; i++) {
        if (bytes[i] != 0xFF) return false;
    }
    return true;
}

bool flash_write(uint32_t address, const void *data, uint32_t length)
{
    const uint8_t *bytes = data;
    for (uint32_t at = 0; at < length; at += 4) {
        uint32_t word = UINT32_MAX;
        memcpy(&word, bytes + at, length - at < 4 ? length - at : 4);
        board_flash_program(address + at, word);
    }
    return memcmp(board_flash(address), data, length) == 0;
}
