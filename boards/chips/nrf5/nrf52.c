/* Where the nRF52 differs from the nRF51. */
#include "board.h"
#include "nrf5.h"

/* Nordic's start-up code tells chips and their revisions apart by these two words, which the SVD leaves out. */
#define FICR_CHIP 0x10000130u
#define CHIP_NRF52833 0x0Du
#define FICR_REVISION 0x10000134u
#define FICR_INFO_VARIANT 0x10000104u

#define UICR_APPROTECT 0x10001208u
#define PALL_MASK 0xFFu
#define PALL_ERASED 0xFFu
#define PALL_HW_DISABLED 0x5Au
#define APPROTECT_DISABLE 0x40000558u

#define SCB_AIRCR 0xE000ED0Cu
#define AIRCR_SYSRESETREQ 0x05FA0004u

#define NVMC_ICACHECNF 0x4001E540u

#define SAADC_TASKS_START 0x40007000u
#define SAADC_TASKS_SAMPLE 0x40007004u
#define SAADC_TASKS_STOP 0x40007008u
#define SAADC_EVENTS_STARTED 0x40007100u
#define SAADC_EVENTS_END 0x40007104u
#define SAADC_EVENTS_STOPPED 0x40007114u
#define SAADC_ENABLE 0x40007500u
#define SAADC_CH0_PSELP 0x40007510u
#define PSELP_VDD 9u
#define SAADC_CH0_CONFIG 0x40007518u
#define CONFIG_TACQ_10_US (2u << 16)
#define SAADC_RESOLUTION 0x400075F0u
#define RESOLUTION_10_BITS 1u
#define SAADC_RESULT_PTR 0x4000762Cu
#define SAADC_RESULT_MAXCNT 0x40007630u

#define POFCON_1V9 (6u << 1)

const series_t series = {
    .crystal_start_us = 400,
    .wake_us = 50,
    .send_lead_us = 175,
    .copy_ns_per_byte = 110,
    .receive_lag_us = -10,
    .calibration_seconds = 8,
    .brown_out_threshold = POFCON_1V9,
};

/* The variant is four letters, such as AAB0, of which the third is the hardware's version. */
static bool is_build_b_or_later(void)
{
    const uint32_t letter = mmio_read(FICR_INFO_VARIANT) >> 8 & 0xFFu;
    return letter >= 'B' && letter <= 'Z';
}

/*
 * Later revisions lock the debug port, by which the interface chip flashes, unless both the UICR and APPROTECT.DISABLE
 * hold 0x5A (erratum 249). That value in the UICR locks an earlier revision, so it cannot be part of the image.
 */
static void keep_debug_port_open(void)
{
    if (mmio_read(FICR_CHIP) != CHIP_NRF52833 || mmio_read(FICR_REVISION) == 0) return;
    /* Releases of nrfx disagree about revision 1, and only an erase undoes this write, so the build must agree too. */
    if (is_build_b_or_later() && (mmio_read(UICR_APPROTECT) & PALL_MASK) == PALL_ERASED) {
        board_flash_program(UICR_APPROTECT, PALL_HW_DISABLED);
        /* The UICR takes effect at a reset. After a refused write, resetting would never end. */
        if ((mmio_read(UICR_APPROTECT) & PALL_MASK) == PALL_HW_DISABLED) {
            mmio_write(SCB_AIRCR, AIRCR_SYSRESETREQ);
            for (;;) {}
        }
    }
    /* A copy, so that a chip that was locked on purpose stays locked. */
    mmio_write(APPROTECT_DISABLE, mmio_read(UICR_APPROTECT));
}

void series_init(void)
{
    keep_debug_port_open();
    mmio_write(NVMC_ICACHECNF, 1);
}

/* The nRF52 trims its radio by itself. */
void series_trim_radio(void) {}

/* A sixth of the supply, against the 0.6 V reference. */
uint32_t board_battery_mv(void)
{
    static _Alignas(4) int16_t result;
    mmio_write(SAADC_RESOLUTION, RESOLUTION_10_BITS);
    mmio_write(SAADC_CH0_CONFIG, CONFIG_TACQ_10_US);
    mmio_write(SAADC_CH0_PSELP, PSELP_VDD);
    mmio_write_pointer(SAADC_RESULT_PTR, &result);
    mmio_write(SAADC_RESULT_MAXCNT, 1);
    mmio_write(SAADC_ENABLE, 1);
    const bool done =
        nrf5_run(SAADC_TASKS_START, SAADC_EVENTS_STARTED) && nrf5_run(SAADC_TASKS_SAMPLE, SAADC_EVENTS_END);
    (void)nrf5_run(SAADC_TASKS_STOP, SAADC_EVENTS_STOPPED);
    mmio_write(SAADC_ENABLE, 0);
    const int16_t sample = *(volatile int16_t *)&result;
    return done && sample > 0 ? (uint32_t)sample * 3600 / 1024 : 0;
}
