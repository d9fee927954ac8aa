/* The few bytes that outlive a reboot. A power cut leaves the old bytes or the new, never a mixture. */
#ifndef STORE_H
#define STORE_H

#include <stdbool.h>
#include <stdint.h>

/* Finds the last bytes stored. Call it once, first. */
void store_open(void);

const uint8_t *store_read(uint32_t *length);

/* False if the flash failed; the bytes then last only until the board restarts. */
bool store_write(const uint8_t *data, uint32_t length);

#endif
