#include "live.h"

#include "board.h"
#include "failure.h"
#include "front_end.h"
#include "report.h"
#include "self_test.h"

#define QUEUE_LENGTH 32u /* 128 ms; a power of two, so that the tick count may wrap */
#define LEAD_OFF 0xFFFFu /* two readings that no converter gives */
#define NO_CONVERSION 0xFFFEu
#define SELF_CHECK_EVERY_S 10u

/* The LED through one second, a bit for each tenth. */
#define LED_SHOCK 0x3FFu
#define LED_WATCHING 0x001u
#define LED_NOISE 0x005u
#define LED_FAILURE 0x015u

static volatile uint16_t queue[QUEUE_LENGTH];
static volatile uint32_t ticks;

static struct {
    uint32_t served; /* the next tick to analyse */
    uint32_t time_s;
    uint16_t phase; /* ticks into this second */
    bool noisy;         /* the latest advice was */
    bool failed;        /* and has said so */
    bool lead_came_off; /* in this second */
} live;

void live_take_sample(void)
{
    uint16_t reading;
    if (!board_read_adc(&reading)) {
        reading = NO_CONVERSION;
    } else if (board_lead_is_off()) {
        reading = LEAD_OFF;
    }
    queue[ticks % QUEUE_LENGTH] = reading;
    ticks++;
}

uint32_t live_ticks(void) { return ticks; }

void live_start(shk_detector *detector)
{
    shk_config config = shk_default_config();
    config.mains_hz = ECG_MAINS_HZ;
    config.rail_low_uv = FRONT_END_RAIL_LOW_UV;
    config.rail_high_uv = FRONT_END_RAIL_HIGH_UV;
    /* After a failure the core is left alone: it may be what faulted. */
    if (failure_current() == FAILURE_NONE && shk_init(detector, &config) != SHK_OK) {
        failure_raise(FAILURE_MODEL, 0);
    }
    report_start();
    live.served = ticks;
    live.time_s = 0;
    live.phase = 0;
    live.noisy = false;
    live.failed = false;
    live.lead_came_off = false;
}

static void analyse(shk_detector *detector, uint16_t reading)
{
    shk_result result;
    const bool lead_is_off = reading == LEAD_OFF;
    live.lead_came_off = live.lead_came_off || lead_is_off;
    shk_mark(detector, lead_is_off ? SHK_MARK_LEAD_OFF : 0u);
    if (shk_push(detector, lead_is_off ? SHK_INVALID_SAMPLE : front_end_microvolts(reading),
                 &result)) {
        live.noisy = result.advice == SHK_NOISE;
        /* A loose lead may come off many times a second, which is more than the line can carry. */
        if (!lead_is_off) {
            report_result(live.time_s, &result);
        }
    }
}

static uint16_t led_pattern(const shk_detector *detector)
{
    if (live.failed) {
        return LED_FAILURE;
    }
    if (shk_shock_stands(detector)) {
        return LED_SHOCK;
    }
    return live.noisy ? LED_NOISE : LED_WATCHING;
}

static void serve_tick(shk_detector *detector, uint16_t reading)
{
    live.phase++;
    const bool second_ended = live.phase == BOARD_TICK_HZ;
    if (second_ended) {
        live.phase = 0;
        live.time_s++;
    }
    if (reading == NO_CONVERSION) {
        failure_raise(FAILURE_ADC, 0);
    }
    /* In mid-second, away from the work of the last sample and of its report. */
    if (live.time_s % SELF_CHECK_EVERY_S == 1u && live.phase == BOARD_TICK_HZ / 2u &&
        failure_current() == FAILURE_NONE) {
        (void)self_test_again(detector);
    }
    const bool failed = failure_current() != FAILURE_NONE;
    const bool newly_failed = failed && !live.failed;
    live.failed = failed;
    if (!failed) {
        analyse(detector, reading);
    }
    board_set_led((led_pattern(detector) >> (live.phase / (BOARD_TICK_HZ / 10u)) & 1) != 0);

    if (newly_failed || (failed && second_ended)) {
        report_failure(live.time_s);
    } else if (second_ended && live.lead_came_off) {
        live.lead_came_off = false;
        report_lead_off(live.time_s);
    }
}

void live_run(shk_detector *detector)
{
    /* Only those that wait now, so that a processor too slow to catch up still returns. */
    for (const uint32_t last = ticks; live.served != last; live.served++) {
        const uint16_t reading = queue[live.served % QUEUE_LENGTH];
        if (ticks - live.served > QUEUE_LENGTH) {
            failure_raise(FAILURE_OVERRUN, 0);
        }
        serve_tick(detector, reading);
    }
}
