/* The promises of shockable_input.h. */
#include <string.h>

#include "check.h"
#include "shockable_input.h"

static shk_input input;
static int16_t last;

static int samples_from(int count, int32_t microvolts)
{
    int samples = 0;
    for (int i = 0; i < count; i++) {
        shk_input_put(&input, microvolts);
        while (shk_input_get(&input, &last)) {
            samples++;
        }
    }
    return samples;
}

static void test_refusals(void)
{
    CHECK(samples_from(10, 0) == 0); /* zeroed memory */
    CHECK(shk_input_init(NULL, 500, -1, 1) == SHK_BAD_CONFIG);
    CHECK(shk_input_init(&input, 500, -1, 1) == SHK_OK);
    shk_input_put(NULL, 0);
    shk_input_put(&input, 0);
    CHECK(!shk_input_get(NULL, &last) && !shk_input_get(&input, NULL));
    CHECK(shk_input_init(&input, 360, -1, 1) == SHK_BAD_CONFIG && samples_from(10, 0) == 0);
    CHECK(shk_input_init(&input, 500, 1, 1) == SHK_BAD_CONFIG && samples_from(10, 0) == 0);
}

static void test_a_rate(int rate_hz)
{
    memset(&input, 0xA5, sizeof input);
    CHECK(shk_input_init(&input, (unsigned)rate_hz, INT32_MIN, INT32_MAX) == SHK_OK);
    CHECK(samples_from(1, 300000) == 1 && samples_from(rate_hz, 300000) == 250 && last == 0);
    CHECK(samples_from(300, SHK_INPUT_INVALID) > 0 && last == SHK_INVALID_SAMPLE);
    CHECK(samples_from(rate_hz, -300000) == 250 && last == 0);
    CHECK(samples_from(rate_hz / 10, 300000) > 0 && last == INT16_MAX);
    CHECK(samples_from(rate_hz / 10, 300000) > 0 && last == 0); /* the new offset is found */
    CHECK(samples_from(rate_hz / 10, 0) > 0 && last == -INT16_MAX);
    CHECK(samples_from(rate_hz, INT32_MAX) == 250 && last == INT16_MAX);
    CHECK(samples_from(rate_hz, -INT32_MAX) == 250 && last == -INT16_MAX);
    for (int i = 0; i < 300; i++) { /* the largest sums, which overshoot the range */
        (void)samples_from(1 + i % 7, i == 0 ? 0 : i % 2 ? 32000 : -32000);
    }
}

static void test_samples_left_waiting_leave_a_gap(void)
{
    CHECK(shk_input_init(&input, 125, -1000, 1000) == SHK_OK);
    for (int i = 0; i < 1000; i++) {
        shk_input_put(&input, 0);
    }
    CHECK(shk_input_get(&input, &last) && last == SHK_INVALID_SAMPLE);
    CHECK(shk_input_get(&input, &last) && last == 0 && !shk_input_get(&input, &last));
}

int main(void)
{
    static const int rates_hz[] = {125, 128, 200, 250, 256, 500, 512, 1000};
    test_refusals();
    for (size_t i = 0; i < sizeof rates_hz / sizeof rates_hz[0]; i++) {
        test_a_rate(rates_hz[i]);
    }
    test_samples_left_waiting_leave_a_gap();
    return EXIT_SUCCESS;
}
