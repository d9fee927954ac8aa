/* A board that is a process: `IMAGE [FLASH_FILE]`. Its serial port is a pty, whose name it prints. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <sys/time.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "board.h"
#include "posix.h"

/* Hands the open pty to the process that the watchdog starts, so that the host's port stays valid. */
#define PTY_VARIABLE "PICKET_RESTART_PTY"

typedef struct {
    uint8_t bytes[1024];
    size_t length;
} buffer_t;

static char **command_line;
static int pty;
static uint64_t start_us;
static buffer_t received;
static size_t received_taken;
static buffer_t unsent;

static uint64_t monotonic_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000u + (uint64_t)now.tv_nsec / 1000u;
}

uint32_t board_now_us(void)
{
    return (uint32_t)(monotonic_us() - start_us);
}

/* What the pty has no room for is lost, as on a UART that nobody listens to. */
static void flush(void)
{
    if (unsent.length == 0) return;
    const ssize_t written = write(pty, unsent.bytes, unsent.length);
    (void)written;
    unsent.length = 0;
}

void board_serial_write(uint8_t byte)
{
    if (unsent.length == sizeof unsent.bytes) flush();
    unsent.bytes[unsent.length++] = byte;
}

int board_serial_read(void)
{
    flush();
    if (received_taken == received.length) {
        const ssize_t count = read(pty, received.bytes, sizeof received.bytes);
        if (count <= 0) return -1;
        received.length = (size_t)count;
        received_taken = 0;
    }
    return received.bytes[received_taken++];
}

void board_sleep(uint32_t wait_us)
{
    struct pollfd input = {.fd = pty, .events = POLLIN};
    flush();
    (void)poll(&input, 1, (int)((wait_us + 999) / 1000));
}

/* It counts processor time, so that a busy machine does not set it off. */
void board_feed_watchdog(void)
{
    const struct itimerval limit = {.it_value.tv_sec = BOARD_WATCHDOG_SECONDS};
    setitimer(ITIMER_VIRTUAL, &limit, NULL);
}

static void on_watchdog(int signal_number)
{
    (void)signal_number;
    execv(command_line[0], command_line);
    _exit(1);
}

uint32_t board_random(void)
{
    uint32_t value = 0;
    if (getentropy(&value, sizeof value) != 0) posix_fail("getentropy");
    return value;
}

uint32_t board_battery_mv(void)
{
    return 0;
}

static void open_pty(void)
{
    struct termios modes;
    char number[16];
    pty = posix_openpt(O_RDWR | O_NOCTTY);
    if (pty < 0 || grantpt(pty) != 0 || unlockpt(pty) != 0 || fcntl(pty, F_SETFL, O_NONBLOCK) != 0) posix_fail("pty");
    /* This end is never closed, so that hosts can come and go. */
    const int far_end = open(ptsname(pty), O_RDWR | O_NOCTTY);
    if (far_end < 0 || tcgetattr(far_end, &modes) != 0) posix_fail("pty");
    cfmakeraw(&modes);
    snprintf(number, sizeof number, "%d", pty);
    if (tcsetattr(far_end, TCSANOW, &modes) != 0 || setenv(PTY_VARIABLE, number, 1) != 0) posix_fail("pty");
    puts(ptsname(pty));
    fflush(stdout);
}

int main(int argc, char **argv)
{
    if (argc > 2 || (argc == 2 && argv[1][0] == '-')) {
        fprintf(stderr, "usage: %s [FLASH_FILE]\nRuns a Picket node, and prints the name of its serial port.\n", argv[0]);
        return 2;
    }
    const struct sigaction watchdog = {.sa_handler = on_watchdog, .sa_flags = SA_NODEFER};
    const char *inherited = getenv(PTY_VARIABLE);
    command_line = argv;
    start_us = monotonic_us();
    posix_guard_stack();
    posix_open_flash(argv[1]);
    if (inherited) pty = atoi(inherited);
    else open_pty();
    sigaction(SIGVTALRM, &watchdog, NULL);
    board_feed_watchdog();
    picket_main(inherited ? START_WATCHDOG : START_POWER);
}
