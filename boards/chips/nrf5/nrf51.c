/* Where the nRF51 differs from the nRF52. */
#include "board.h"
#include "nrf5.h"

#define FICR_OVERRIDEEN 0x100000ACu
#define OVERRIDEEN_NRF_1MBIT_UNUSED 1u
#define FICR_NRF_1MBIT(n) (0x100000B0u + 4u * (n))
#define RADIO_OVERRIDE(n) (0x40001724u + 4u * (n))
#define OVERRIDE4_ENABLE (1u << 31)

#define POWER_RAMON 0x40000524u
#define RAMON_BOTH_BLOCKS 3u

#define ADC_TASKS_START 0x40007000u
#define ADC_EVENTS_END 0x40007100u
#define ADC_ENABLE 0x40007500u
#define ADC_CONFIG 0x40007504u
#define ADC_10_BITS 2u
#define ADC_THIRD_OF_SUPPLY (6u << 2)
#define ADC_RESULT 0x40007508u

#define POFCON_2V1 (0u << 1)

const series_t series = {
    .crystal_start_us = 800,
    .wake_us = 150,
    .send_lead_us = 220,
    .copy_ns_per_byte = 560,
    .receive_lag_us = 10,
    .calibration_seconds = 4,
    .brown_out_threshold = POFCON_2V1,
};

void series_init(void)
{
    mmio_modify(POWER_RAMON, 0, RAMON_BOTH_BLOCKS);
}

/* Some chips leave the factory with trim values that software must copy to the radio. */
void series_trim_radio(void)
{
    if (mmio_read(FICR_OVERRIDEEN) & OVERRIDEEN_NRF_1MBIT_UNUSED) return;
    for (uint32_t i = 0; i < 5; i++) {
        mmio_write(RADIO_OVERRIDE(i), mmio_read(FICR_NRF_1MBIT(i)) | (i == 4 ? OVERRIDE4_ENABLE : 0));
    }
}

/* A third of the supply, against the 1.2 V band gap. */
uint32_t board_battery_mv(void)
{
    mmio_write(ADC_CONFIG, ADC_10_BITS | ADC_THIRD_OF_SUPPLY);
    mmio_write(ADC_ENABLE, 1);
    const uint32_t result = nrf5_run(ADC_TASKS_START, ADC_EVENTS_END) ? mmio_read(ADC_RESULT) : 0;
    mmio_write(ADC_ENABLE, 0);
    return result * 3600 / 1023;
}
