#include "report.h"

#include "board.h"
#include "failure.h"
#include "self_test.h"

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

/* Spelt as `shockable analyze` spells them. */
static const char *const advice_names[] = {"no-shock", "shock", "asystole", "noise"};
static const char *const reason_names[] = {
    "none",  "invalid",    "saturation", "slew",         "low-amplitude", "rule1",
    "rule2", "rule3",      "rule4",      "no-waves",     "wave-rate",     "slope-rate",
    "score", "time-limit", "hum",        "compressions", "motion",        "lead-off",
};
static const char *const failure_names[] = {
    "none", "self-test", "model", "fault", "watchdog", "clock", "adc", "overrun",
};

static void print(const char *text)
{
    for (; *text != '\0'; text++) {
        board_send((uint8_t)*text);
    }
}

static void print_number(const char *label, uint32_t value, uint32_t base)
{
    char digits[11] = {0};
    char *first = &digits[10];
    do {
        *--first = "0123456789abcdef"[value % base];
        value /= base;
    } while (value != 0u);
    print(label);
    print(first);
}

static void print_name(const char *label, const char *const names[], uint32_t count, uint32_t value)
{
    if (value < count) {
        print(label);
        print(names[value]);
    } else {
        print_number(label, value, 10);
    }
}

static void print_advice(uint32_t time_s, uint8_t advice)
{
    print_number("time_s=", time_s, 10);
    print_name(" advice=", advice_names, COUNT(advice_names), advice);
}

void report_start(void)
{
    print_number("\r\nshockable board=" BOARD_NAME " model=0x", self_test_model_checksum(), 16);
    print(failure_stops_replay() ? "\r\n" : " self_test=passed\r\n");
}

void report_result(uint32_t time_s, const shk_result *result)
{
    print_advice(time_s, result->advice);
    print_name(" reason=", reason_names, COUNT(reason_names), result->reason);
    print_number(" rate_bpm=", result->rate_bpm, 10);
    print_number(" amplitude_uv=", result->amplitude_uv, 10);
    print("\r\n");
}

void report_lead_off(uint32_t time_s)
{
    print_advice(time_s, SHK_NOISE);
    print(" reason=lead-off\r\n");
}

void report_failure(uint32_t time_s)
{
    print_advice(time_s, SHK_NO_SHOCK);
    print_name(" failure=", failure_names, COUNT(failure_names), failure_current());
    if (failure_current() == FAILURE_FAULT) {
        print_number(" address=0x", failure_detail(), 16);
    }
    print("\r\n");
}
