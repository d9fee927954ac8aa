#ifndef NRF5_H
#define NRF5_H

#include "mmio.h"
#include "registers.h"

/* A read takes at least four cycles at 64 MHz, so this many outlast 10 ms. */
#define NRF5_PATIENCE 160000u

/* Triggers a task and waits for the event that ends it. */
static inline bool nrf5_run(uint32_t task, uint32_t event)
{
    mmio_write(event, 0);
    mmio_write(task, 1);
    return mmio_await(event, 1, 1, NRF5_PATIENCE);
}

void radio_interrupt(void);

/* nrf51.c or nrf52.c supplies these. */
void series_init(void);
void series_trim_radio(void);

#endif
