/* Marks, the button, the self-check and the limit of asystole, on the rules, which need no model.
 */
#include <string.h>

#include "check.h"
#include "shockable_probe.h"

static shk_detector detector;
static shk_result last;
static int pushed;

static int results_in(int samples, int peak_uv)
{
    int results = 0;
    for (int i = 0; i < samples; i++) {
        results += shk_push(&detector, triangle(pushed++, peak_uv), &last);
    }
    return results;
}

static void drop_one(void) { (void)shk_push(&detector, SHK_INVALID_SAMPLE, &last); }

static void start(void)
{
    shk_config config = shk_default_config();
    config.method = SHK_METHOD_RULES;
    CHECK(shk_init(&detector, &config) == SHK_OK && !shk_shock_stands(&detector));
}

static void arm(void)
{
    start();
    CHECK(results_in(2500, 1000) == 1 && shk_shock_stands(&detector));
}

static void check_silent_for_ever(void)
{
    CHECK(!shk_shock_stands(&detector));
    shk_mark(&detector, SHK_MARK_MOTION);
    CHECK(results_in(10, 1000) == 0);
    shk_mark(&detector, 0);
    shk_reset(&detector);
    CHECK(shk_set_asystole(&detector, 100) != SHK_OK && shk_self_check(&detector) != SHK_OK);
    CHECK(results_in(2600, 1000) == 0 && !shk_shock_stands(&detector));
}

static void test_a_mark(unsigned marks, shk_reason reason)
{
    arm();
    shk_mark(&detector, marks);
    CHECK(!shk_shock_stands(&detector));
    CHECK(results_in(1, 1000) == 1 && last.advice == SHK_NOISE && last.reason == reason);
    shk_mark(&detector, marks);
    shk_reset(&detector);
    CHECK(results_in(249, 1000) == 0 && results_in(2501, 1000) == 11 && last.reason == reason);
    CHECK(shk_conclude(&detector, &last) && last.advice == SHK_NOISE && last.reason == reason);
    CHECK(shk_probe(&detector, 0, (int32_t[SHK_PROBE_VALUES]){0}) == 0);
    shk_mark(&detector, 0);
    CHECK(!shk_conclude(&detector, &last) && results_in(2499, 1000) == 0);
    shk_mark(&detector, 0);
    CHECK(results_in(1, 1000) == 1 && shk_shock_stands(&detector));
}

static void test_one_dropped_sample_does_not_disarm_but_two_do(void)
{
    arm();
    for (int i = 0; i < 5; i++) {
        drop_one();
        CHECK(shk_shock_stands(&detector) && results_in(1, 1000) == 0);
    }
    drop_one();
    drop_one();
    CHECK(!shk_shock_stands(&detector));
    CHECK(results_in(2487, 1000) == 0 && !shk_shock_stands(&detector));
    CHECK(results_in(1, 1000) == 1 && shk_shock_stands(&detector));

    CHECK(results_in(2498, 1000) == 0);
    drop_one();
    drop_one();
    CHECK(last.advice == SHK_SHOCK && !shk_shock_stands(&detector)); /* the lead is still off */
}

static void test_a_passed_self_check_changes_nothing(void)
{
    static shk_detector before;
    const shk_config config = shk_default_config();
    for (int with_rules = 0; with_rules < 2; with_rules++) {
        with_rules ? arm() : CHECK(shk_init(&detector, &config) == SHK_OK);
        (void)results_in(777, 1000);
        memcpy(&before, &detector, sizeof before);
        CHECK(shk_self_check(&detector) == SHK_OK);
        CHECK(memcmp(&before, &detector, sizeof before) == 0);
    }
}

static void test_a_damaged_setting_is_found(void *setting)
{
    arm();
    *(uint8_t *)setting ^= 4u;
    CHECK(shk_self_check(&detector) == SHK_BAD_CONFIG);
    *(uint8_t *)setting ^= 4u;
    check_silent_for_ever();
}

static void test_the_limit_of_asystole(void)
{
    start();
    CHECK(results_in(2500, 65) == 1 && last.reason == SHK_REASON_LOW_AMPLITUDE);
    CHECK(shk_set_asystole(&detector, 80) == SHK_OK && shk_self_check(&detector) == SHK_OK);
    shk_reset(&detector);
    CHECK(results_in(2500, 65) == 1 && last.reason != SHK_REASON_LOW_AMPLITUDE);
    CHECK(shk_set_asystole(&detector, 200) == SHK_OK && !shk_shock_stands(&detector));
    CHECK(results_in(2500, 95) == 1 && last.reason == SHK_REASON_LOW_AMPLITUDE);
    start();
    CHECK(results_in(2500, 95) == 1 && last.reason != SHK_REASON_LOW_AMPLITUDE);

    CHECK(shk_set_asystole(&detector, 79) == SHK_BAD_CONFIG);
    check_silent_for_ever();
    arm();
    CHECK(shk_set_asystole(&detector, 201) == SHK_BAD_CONFIG);
    check_silent_for_ever();
}

int main(void)
{
    check_silent_for_ever(); /* zeroed memory */
    shk_mark(NULL, SHK_MARK_MOTION);
    CHECK(!shk_shock_stands(NULL) && shk_self_check(NULL) == SHK_BAD_CONFIG);
    CHECK(shk_set_asystole(NULL, 100) == SHK_BAD_CONFIG);

    test_a_mark(SHK_MARK_MOTION, SHK_REASON_MOTION);
    test_a_mark(0x100u, SHK_REASON_MOTION); /* an unknown mark is still a mark */
    test_a_mark(SHK_MARK_MOTION | SHK_MARK_COMPRESSIONS, SHK_REASON_COMPRESSIONS);
    test_a_mark(SHK_MARK_COMPRESSIONS | SHK_MARK_LEAD_OFF, SHK_REASON_LEAD_OFF);
    test_one_dropped_sample_does_not_disarm_but_two_do();
    test_a_passed_self_check_changes_nothing();
    test_a_damaged_setting_is_found(&detector.config.model);
    test_a_damaged_setting_is_found(&detector.config.method);
    test_a_damaged_setting_is_found(&detector.config.mains_hz);
    test_a_damaged_setting_is_found(&detector.config.rail_low_uv);
    test_a_damaged_setting_is_found(&detector.config.rail_high_uv);
    test_a_damaged_setting_is_found(&detector.setup.asystole_uv);
    test_a_damaged_setting_is_found(&detector.state.front.checks.rail_high_uv);
    test_a_damaged_setting_is_found(&detector.state.front.filters.notch_tuning);
    test_the_limit_of_asystole();
    return EXIT_SUCCESS;
}
