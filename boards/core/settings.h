/* The node's settings, which `picket flash` puts in flash. host/board/settings.ts gives the format. */
#ifndef SETTINGS_H
#define SETTINGS_H

#include "runtime.h"

typedef struct {
    uint8_t tag;
    uint16_t length;
    const uint8_t *data;
} setting_t;

/* Why the settings cannot be used. While there is a problem, there are no records and no key. */
problem_t settings_check(void);

/* Steps through the records. Start with a cursor of 0. */
bool settings_next(uint32_t *cursor, setting_t *setting);

/* Fills `record` from the setting with this tag. What is missing reads as 0. */
void settings_read(uint8_t tag, void *record, uint32_t bytes);

/* The key that authenticates module updates, or NULL. */
const uint8_t *settings_update_key(void);

/* Differs each time that a board is flashed. */
uint32_t settings_stamp(void);

#endif
