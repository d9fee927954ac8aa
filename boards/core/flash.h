#ifndef FLASH_H
#define FLASH_H

#include <stdbool.h>
#include <stdint.h>

bool flash_is_erased(uint32_t address, uint32_t length);

/* Programs erased flash from a word boundary, in rising order, and reads it back. */
bool flash_write(uint32_t address, const void *data, uint32_t length);

#endif
