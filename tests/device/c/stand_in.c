/* Linked into the firmware with --wrap, in place of what QEMU does not model: the converter, the
 * lead-off pin, the clock's ready flags and the watchdog's reset flag. It plays a script that QEMU
 * loads at SCRIPT_ADDRESS: two flags, and then a reading or an event for each tick. */
#include "board.h"
#include "shockable_model.h"

enum {
    LEAD_OFF = 0xFF00,
    NO_CONVERSION,
    BAD_INSTRUCTION,
    STACK_OVERFLOW,
    SLOW_ANALYSIS,
    END,
    DECAY
};

static const struct {
    uint16_t clock_runs, watchdog_expired, ticks[1];
} *const script = (const void *)SCRIPT_ADDRESS;

static volatile uint32_t tick;
static volatile uint16_t event;
static volatile bool playing;

bool __real_shk_push(shk_detector *detector, int16_t microvolts, shk_result *result);
void __real_live_run(shk_detector *detector);

/* Live mode drops the ticks that pass while it checks the model, so the script waits for it. */
void __wrap_live_run(shk_detector *detector)
{
    playing = true;
    __real_live_run(detector);
}

bool __wrap_board_start_clock(void) { return script->clock_runs != 0u; }

bool __wrap_board_take_watchdog_reset(void) { return script->watchdog_expired != 0u; }

bool __wrap_board_lead_is_off(void) { return event == LEAD_OFF; }

bool __wrap_board_read_adc(uint16_t *counts)
{
    const uint16_t *const ticks = script->ticks;
    if (playing && event != END) {
        event = ticks[tick++];
    }
    *counts = event < LEAD_OFF ? event : 1u << (ADC_BITS - 1);
    return event != NO_CONVERSION && event != END;
}

static __attribute__((noinline)) uint32_t recurse(uint32_t depth)
{
    volatile uint32_t kept = depth;
    return depth == 0u ? 0u : recurse(depth - 1u) + kept;
}

bool __wrap_shk_push(shk_detector *detector, int16_t microvolts, shk_result *result)
{
    if (event == BAD_INSTRUCTION) {
        __builtin_trap();
    }
    if (event == STACK_OVERFLOW) {
        (void)recurse(100000u);
    }
    if (event == DECAY) { /* through the nRF51's flash controller */
        *(volatile uint32_t *)0x4001E504u = 1u;
        *(volatile uint32_t *)((uintptr_t)&shk_default_model + 1000u) = 0u;
    }
    while (event == SLOW_ANALYSIS) {
    }
    return __real_shk_push(detector, microvolts, result);
}
