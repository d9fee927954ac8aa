/*
 * A board in simulated time, so that a test is exact and repeats. It reads a script of lines "TIME VERB NUMBER HEX"
 * in order of time, and prints lines "TIME WHAT HEX". model.ts writes the one and reads the other.
 */
#include "board.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"
#include "nrf5/nrf5.h"
#include "posix/posix.h"

#define BYTE_US 87
#define MAX_LINE_BYTES 2048

uint64_t model_us;

static struct {
    unsigned long long at_us;
    char verb[16];
    int number;
    uint8_t bytes[MAX_LINE_BYTES];
    uint32_t length;
} next;

static uint8_t received[1 << 22];
static size_t received_added, received_taken;
static uint32_t masked, battery_mv, chance = 1;
static bool in_interrupt, woken;
static int flash_operations_left = -1;

void model_print(const char *what, const uint8_t *bytes, uint32_t length)
{
    printf("%llu %s ", (unsigned long long)model_us, what);
    for (uint32_t i = 0; i < length; i++) printf("%02x", bytes[i]);
    putchar('\n');
}

static void read_line(void)
{
    static char hex[2 * MAX_LINE_BYTES + 2];
    if (scanf("%llu %15s %d %4097s", &next.at_us, next.verb, &next.number, hex) != 4) exit(4);
    /* The digits follow an "x", so that there is a word even for no bytes. */
    next.length = (uint32_t)strlen(hex) / 2;
    for (uint32_t i = 0; i < next.length; i++) {
        const char digits[] = {hex[1 + 2 * i], hex[2 + 2 * i], 0};
        next.bytes[i] = (uint8_t)strtoul(digits, NULL, 16);
    }
}

static bool is(const char *verb)
{
    return strcmp(next.verb, verb) == 0;
}

static void play_line(void)
{
    if (is("end")) exit(0);
    if (is("air") || is("garbled")) air_frame(next.bytes, next.length, next.number, is("air"));
    if (is("noise")) air_noise(next.number);
    if (is("peer")) air_peer(next.number);
    if (is("battery")) battery_mv = (uint32_t)next.number;
    if (is("cut")) flash_operations_left = next.number;
    if (is("serial")) {
        memcpy(received + received_added, next.bytes, next.length);
        received_added += next.length;
        woken = true;
    }
}

void model_step(void)
{
    model_us++;
    peripheral_step();
    for (; next.at_us <= model_us; read_line()) play_line();
    while (!masked && !in_interrupt && peripheral_interrupting()) {
        in_interrupt = woken = true;
        radio_interrupt();
        in_interrupt = false;
    }
}

static void pass(uint64_t duration_us, bool wakes)
{
    const uint64_t end_us = model_us + duration_us;
    while (model_us < end_us && !(wakes && woken)) {
        if (peripheral_at_rest()) model_us = (next.at_us < end_us ? next.at_us : end_us) - 1;
        model_step();
    }
}

uint32_t interrupts_mask(void)
{
    const uint32_t earlier = masked;
    masked = 1;
    return earlier;
}

void interrupts_restore(uint32_t earlier)
{
    masked = earlier;
    model_step();
}

void series_trim_radio(void) {}

uint32_t board_now_us(void)
{
    model_step();
    return (uint32_t)model_us;
}

void board_sleep(uint32_t wait_us)
{
    pass(wait_us, true);
    woken = false;
}

void board_feed_watchdog(void) {}

int board_serial_read(void)
{
    return received_taken < received_added ? received[received_taken++] : -1;
}

void board_serial_write(uint8_t byte)
{
    static uint8_t line[MAX_LINE_BYTES];
    static uint32_t length;
    pass(BYTE_US, false);
    line[length++] = byte;
    if (byte != 0xC0 || length == 1) return;
    model_print("serial", line, length);
    length = 0;
}

uint32_t board_random(void)
{
    return chance = chance * 1664525u + 1013904223u;
}

uint32_t board_battery_mv(void)
{
    return battery_mv;
}

/* A power cut leaves the operation that it interrupts half done. */
static bool power_fails(void)
{
    return flash_operations_left >= 0 && flash_operations_left-- == 0;
}

void __real_board_flash_program(uint32_t address, uint32_t word);
void __real_board_flash_erase(uint32_t address, uint32_t bytes);

void __wrap_board_flash_program(uint32_t address, uint32_t word)
{
    const bool cut = power_fails();
    __real_board_flash_program(address, cut ? word | 0xAAAAAAAAu : word);
    if (cut) exit(0);
}

void __wrap_board_flash_erase(uint32_t address, uint32_t bytes)
{
    const bool cut = power_fails();
    __real_board_flash_erase(address, cut ? bytes / 2 : bytes);
    if (cut) exit(0);
}

/* IMAGE FLASH_FILE START_US */
int main(int argc, char **argv)
{
    if (argc != 3) return 2;
    posix_guard_stack();
    posix_open_flash(argv[1]);
    model_us = strtoull(argv[2], NULL, 10);
    read_line();
    picket_main(START_POWER);
}
