#ifndef MODEL_H
#define MODEL_H

#include <stdbool.h>
#include <stdint.h>

extern uint64_t model_us;

/* Lets a microsecond pass, in which the radio moves on and its interrupt may be taken. */
void model_step(void);
void model_print(const char *what, const uint8_t *bytes, uint32_t length);

void peripheral_step(void);
bool peripheral_interrupting(void);

/* Whether nothing will change until the script or the driver acts. */
bool peripheral_at_rest(void);

/* The world outside: a frame starts now; the noise changes; a peer ignores some unicasts, then acknowledges the rest. */
void air_frame(const uint8_t *frame, uint32_t length, int rssi_dbm, bool sound);
void air_noise(int dbm);
void air_peer(int ignored);

#endif
