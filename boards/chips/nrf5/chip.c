/* Clock, timer, UART, random numbers, watchdog and flash of the nRF51 and nRF52. */
#include "cortex.h"
#include "nrf5.h"

enum { CC_NOW, CC_ALARM, CC_SECOND };

#define SECOND_US 1000000u
#define WDT_HZ 32768u

const uint32_t chip_uart_irq = IRQ_UART0;

static void start_timer(void)
{
    mmio_write(TIMER_BITMODE, BITMODE_32);
    mmio_write(TIMER_PRESCALER, 4); /* 16 MHz / 2^4 */
    mmio_write(TIMER_CC(CC_SECOND), SECOND_US);
    mmio_write(TIMER_INTENSET, TIMER_INTEN_COMPARE(CC_ALARM) | TIMER_INTEN_COMPARE(CC_SECOND));
    mmio_write(TIMER_TASKS_START, 1);
    interrupt_enable(IRQ_TIMER0);
}

static void start_uart(void)
{
    mmio_write(GPIO_OUTSET(BOARD_UART_TX_PIN), 1u << (BOARD_UART_TX_PIN % 32));
    mmio_write(GPIO_PIN_CNF(BOARD_UART_TX_PIN), PIN_CNF_OUTPUT);
    mmio_write(GPIO_PIN_CNF(BOARD_UART_RX_PIN), PIN_CNF_INPUT_PULLUP);
    mmio_write(UART_PSELTXD, BOARD_UART_TX_PIN);
    mmio_write(UART_PSELRXD, BOARD_UART_RX_PIN);
    mmio_write(UART_BAUDRATE, BAUDRATE_115200);
    mmio_write(UART_ENABLE, UART_ENABLED);
    mmio_write(UART_INTENSET, UART_INTEN_RXDRDY);
    mmio_write(UART_TASKS_STARTTX, 1);
    mmio_write(UART_TASKS_STARTRX, 1);
    interrupt_enable(IRQ_UART0);
}

start_cause_t chip_init(void)
{
    const uint32_t reasons = mmio_read(POWER_RESETREAS);
    mmio_write(POWER_RESETREAS, reasons);
    /* As it comes from reset, the watchdog runs during sleep and pauses under a debugger. */
    mmio_write(WDT_CRV, 2 * BOARD_WATCHDOG_SECONDS * WDT_HZ);
    mmio_write(WDT_TASKS_START, 1);
    series_init();
    /* The radio needs the crystal, and the RC oscillator is too rough for the UART. */
    (void)nrf5_run(CLOCK_TASKS_HFCLKSTART, CLOCK_EVENTS_HFCLKSTARTED);
    start_timer();
    start_uart();
    if (reasons & RESETREAS_DOG) return START_WATCHDOG;
    return (reasons & RESETREAS_LOCKUP) ? START_FAULT : START_POWER;
}

/* The second read makes sure that the write has landed before the handler returns. */
static bool take_event(uint32_t event)
{
    if (!mmio_read(event)) return false;
    mmio_write(event, 0);
    (void)mmio_read(event);
    return true;
}

void chip_interrupt(int irq)
{
    if (irq == IRQ_RADIO) {
        radio_interrupt();
    } else if (irq == IRQ_UART0) {
        cortex_on_uart();
    } else {
        (void)take_event(TIMER_EVENTS_COMPARE(CC_ALARM));
        if (!take_event(TIMER_EVENTS_COMPARE(CC_SECOND))) return;
        mmio_write(TIMER_CC(CC_SECOND), board_now_us() + SECOND_US);
        cortex_on_second();
    }
}

/* If an interrupt captures between these two lines, its later time is still a true one. */
uint32_t board_now_us(void)
{
    mmio_write(TIMER_TASKS_CAPTURE(CC_NOW), 1);
    return mmio_read(TIMER_CC(CC_NOW));
}

bool chip_set_alarm(uint32_t wait_us)
{
    const uint32_t start_us = board_now_us();
    mmio_write(TIMER_CC(CC_ALARM), start_us + wait_us);
    return board_now_us() - start_us < wait_us;
}

void chip_feed_watchdog(void)
{
    mmio_write(WDT_RR0, WDT_RELOAD);
}

/* The event is cleared first, because reading RXD raises it again if another byte waits. */
int chip_uart_take(void)
{
    return take_event(UART_EVENTS_RXDRDY) ? (int)(mmio_read(UART_RXD) & 0xFFu) : -1;
}

void board_serial_write(uint8_t byte)
{
    mmio_write(UART_EVENTS_TXDRDY, 0);
    mmio_write(UART_TXD, byte);
    (void)mmio_await(UART_EVENTS_TXDRDY, 1, 1, NRF5_PATIENCE);
}

uint32_t board_random(void)
{
    uint32_t value = 0;
    mmio_write(RNG_CONFIG, RNG_DERCEN);
    for (int i = 0; i < 4; i++) {
        (void)nrf5_run(RNG_TASKS_START, RNG_EVENTS_VALRDY);
        value = value << 8 | mmio_read(RNG_VALUE);
    }
    mmio_write(RNG_TASKS_STOP, 1);
    return value;
}

/* The processor, which runs from flash, stalls until the operation ends. */
static void flash_operation(uint32_t mode, uint32_t address, uint32_t value)
{
    mmio_write(NVMC_CONFIG, mode);
    __asm__ volatile("dsb" ::: "memory");
    mmio_write(address, value);
    while (!mmio_read(NVMC_READY)) {}
    mmio_write(NVMC_CONFIG, NVMC_READ);
}

void board_flash_erase(uint32_t address, uint32_t bytes)
{
    for (uint32_t at = 0; at < bytes; at += BOARD_FLASH_PAGE_BYTES) {
        flash_operation(NVMC_ERASE, NVMC_ERASEPAGE, address + at);
    }
}

void board_flash_program(uint32_t address, uint32_t word)
{
    flash_operation(NVMC_WRITE, address, word);
}
