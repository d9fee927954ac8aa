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

/* The second read makes sure that the write has landed before a handler returns. */
static inline bool nrf5_take_event(uint32_t event)
{
    if (!mmio_read(event)) return false;
    mmio_write(event, 0);
    (void)mmio_read(event);
    return true;
}

/*
 * The crystal runs while any user wants it. The radio needs it, and the fast RC oscillator is too rough for the UART.
 * Call these, and the steering functions, from an interrupt or with interrupts masked.
 */
typedef enum { FOR_RADIO = 1, FOR_UART = 2, FOR_CALIBRATION = 4, FOR_TIMER = 8 } crystal_user_t;

/* Whether it runs already. If not, each user's steering function is called once it does. */
bool crystal_request(crystal_user_t user);
void crystal_release(crystal_user_t user);
void crystal_keep_running(void);

void calibration_start(void);
void calibration_on_second(void);
void clock_interrupt(void);

/* False if there is no RTC, so that the time is kept by TIMER0 and the crystal. */
bool time_start(void);
void time_interrupt(void);

void uart_start(bool may_sleep);
void uart_steer(void);
void uart_interrupt(void);
void uart_on_start_bit(void);
void uart_on_second(void);

void radio_steer(void);
void radio_interrupt(void);

/* nrf51.c or nrf52.c supplies these. */
typedef struct {
    uint32_t crystal_start_us;
    /* The processor's part in the radio's timing, as measured on the emulator. From an alarm to the radio's start: */
    uint32_t wake_us;
    /* From the channel check to the first bit, with the ramp, and what each byte that is copied adds: */
    uint32_t send_lead_us;
    uint32_t copy_ns_per_byte;
    /* From a frame's last bit to the MAC's reading of the clock, less the half tick by which that is behind: */
    int32_t receive_lag_us;
    /* The slow RC oscillator keeps its tolerance if it is calibrated this often. */
    uint32_t calibration_seconds;
    /* POFCON's THRESHOLD field: the supply below which the flash is left alone. */
    uint32_t brown_out_threshold;
} series_t;

extern const series_t series;

void series_init(void);
void series_trim_radio(void);

#endif
