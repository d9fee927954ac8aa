/*
 * Reset, faults, sleep and the stack guard.
 *
 * The event loop runs on the process stack, at the very bottom of RAM, so that an overflow faults instead of
 * corrupting data. Handlers have the main stack to themselves, and so still work when that happens.
 */
#include <string.h>

#include "cortex.h"
#include "runtime.h"

#define SCB_AIRCR 0xE000ED0Cu
#define AIRCR_SYSRESETREQ 0x05FA0004u
#define SCB_CPACR 0xE000ED88u
#define CPACR_FPU_ACCESS (0xFu << 20)

#define IRQ_COUNT 82
#define STACK_PAINT 0xA5u
/* For the frame of one WebAssembly function or an action, and an exception on top. An interpreter adds its own. */
#define STACK_RESERVE_BYTES (runtime_interprets ? 640u : 448u)
#define CAUSE_MARK 0x50494B00u

/* From image.ld. */
extern uint8_t ld_stack_bottom[], ld_stack_top[], ld_handler_stack_top[];
extern uint8_t ld_data_start[], ld_data_end[], ld_data_load[], ld_bss_start[], ld_bss_end[];
extern uint8_t ld_heap_start[], ld_heap_end[];

uintptr_t board_stack_floor;

__attribute__((section(".noinit"))) static volatile uint32_t restart_note;
static volatile uint32_t unfed_seconds;
static volatile bool woken;
static bool wakes_loop;

static uint32_t span(const uint8_t *start, const uint8_t *end)
{
    return (uintptr_t)end - (uintptr_t)start;
}

static uintptr_t process_stack_pointer(void)
{
    uintptr_t pointer;
    __asm__ volatile("mrs %0, psp" : "=r"(pointer));
    return pointer;
}

static _Noreturn void restart(start_cause_t cause)
{
    restart_note = CAUSE_MARK | cause;
    __asm__ volatile("dsb" ::: "memory");
    mmio_write(SCB_AIRCR, AIRCR_SYSRESETREQ);
    for (;;) {}
}

static void on_fault(void)
{
    /* 32 bytes are what the processor itself pushes. */
    restart(process_stack_pointer() < (uintptr_t)ld_stack_bottom + 32 ? START_STACK_OVERFLOW : START_FAULT);
}

static void on_interrupt(void)
{
    uint32_t exception;
    __asm__ volatile("mrs %0, ipsr" : "=r"(exception));
    wakes_loop = true;
    chip_interrupt((int)exception - 16);
    if (wakes_loop) woken = true;
}

void cortex_sleep_on(void)
{
    wakes_loop = false;
}

__attribute__((used)) static _Noreturn void start(void)
{
#ifdef __ARM_FP
    mmio_modify(SCB_CPACR, 0, CPACR_FPU_ACCESS);
    __asm__ volatile("dsb\n isb" ::: "memory");
#endif
    memcpy(ld_data_start, ld_data_load, span(ld_data_start, ld_data_end));
    memset(ld_bss_start, 0, span(ld_bss_start, ld_bss_end));
    for (volatile uint8_t *at = ld_stack_bottom; (uintptr_t)at < process_stack_pointer(); at++) *at = STACK_PAINT;
    board_stack_floor = (uintptr_t)ld_stack_bottom + STACK_RESERVE_BYTES;

    const uint32_t note = restart_note;
    restart_note = 0;
    const start_cause_t cause = chip_init();
    picket_main((note & ~3u) == CAUSE_MARK ? (start_cause_t)(note & 3u) : cause);
}

__attribute__((naked)) void on_reset(void)
{
    __asm__ volatile("ldr r0, =ld_stack_top\n"
                     "msr psp, r0\n"
                     "movs r0, #2\n"
                     "msr control, r0\n"
                     "isb\n"
                     "bl start\n"
                     ".ltorg");
}

__attribute__((section(".vectors"), used)) static const struct {
    void *stack;
    void (*reset)(void);
    void (*faults[13])(void);
    /* SysTick, then the chip's own. */
    void (*interrupts[1 + IRQ_COUNT])(void);
} vectors = {ld_handler_stack_top, on_reset, {[0 ... 12] = on_fault}, {[0 ... IRQ_COUNT] = on_interrupt}};

void board_sleep(uint32_t wait_us)
{
    if (wait_us == 0 || !chip_set_alarm(wait_us)) return;
    /* An interrupt ends WFI even while it is masked, so none can slip in between the test and the sleep. */
    const uint32_t earlier = interrupts_mask();
    while (!woken) __asm__ volatile("dsb\n wfi\n cpsie i\n isb\n cpsid i" ::: "memory");
    woken = false;
    interrupts_restore(earlier);
}

void board_feed_watchdog(void)
{
    unfed_seconds = 0;
    chip_feed_watchdog();
}

/* This catches a module that loops. The chip's watchdog, set for longer, catches what stops interrupts too. */
void cortex_on_second(void)
{
    if (++unfed_seconds > BOARD_WATCHDOG_SECONDS) restart(START_WATCHDOG);
}

uint32_t board_stack_peak(void)
{
    const uint8_t *at = ld_stack_bottom;
    while (*at == STACK_PAINT) at++;
    return span(at, ld_stack_top);
}

uint8_t *board_heap(uint32_t *bytes)
{
    *bytes = span(ld_heap_start, ld_heap_end);
    return ld_heap_start;
}

const uint8_t *board_flash(uint32_t address)
{
    return (const uint8_t *)address;
}
