/* Flash, heap and stack of a board that is a process. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "board.h"
#include "posix.h"

uintptr_t board_stack_floor;

static uint8_t *flash;

_Noreturn void posix_fail(const char *what)
{
    perror(what);
    exit(2);
}

void posix_open_flash(const char *file)
{
    struct stat status = {0};
    /* It holds the network's key. */
    const int fd = file ? open(file, O_RDWR | O_CREAT | O_CLOEXEC, 0600) : -1;
    if (file && (fd < 0 || fstat(fd, &status) != 0)) posix_fail(file);
    if (status.st_size != 0 && status.st_size != BOARD_FLASH_BYTES) {
        fprintf(stderr, "%s: is not this board's flash, which has %u bytes\n", file, BOARD_FLASH_BYTES);
        exit(2);
    }
    if (file && ftruncate(fd, BOARD_FLASH_BYTES) != 0) posix_fail(file);
    flash = mmap(NULL, BOARD_FLASH_BYTES, PROT_READ | PROT_WRITE, file ? MAP_SHARED : MAP_PRIVATE | MAP_ANON, fd, 0);
    if (flash == MAP_FAILED) posix_fail("mmap");
    if (status.st_size == 0) board_flash_erase(0, BOARD_FLASH_BYTES);
}

const uint8_t *board_flash(uint32_t address)
{
    return flash + address;
}

void board_flash_erase(uint32_t address, uint32_t bytes)
{
    memset(flash + address, 0xFF, bytes);
}

void board_flash_program(uint32_t address, uint32_t word)
{
    for (uint32_t i = 0; i < 4; i++) flash[address + i] &= (uint8_t)(word >> (8 * i));
}

uint8_t *board_heap(uint32_t *bytes)
{
    static _Alignas(8) uint8_t heap[BOARD_RAM_BYTES / 2];
    *bytes = sizeof heap;
    return heap;
}

void posix_guard_stack(void)
{
    board_stack_floor = (uintptr_t)__builtin_frame_address(0) - BOARD_STACK_BYTES;
}

uint32_t board_stack_peak(void)
{
    return 0;
}
