/* A model that is damaged in any way gives no advice. */
#include "check.h"
#include "shockable_model.h"

static void check_refused(const shk_model *model)
{
    static shk_detector detector;
    shk_config config = shk_default_config();
    shk_result result;
    config.model = model;
    CHECK(shk_init(&detector, &config) == SHK_BAD_MODEL && !shk_model_self_test(model));
    for (int i = 0; i < 11 * SHK_SAMPLE_RATE_HZ; i++) {
        CHECK(!shk_push(&detector, triangle(i, 1000), &result));
    }
    CHECK(!shk_conclude(&detector, &result));
}

static void test_a_model_that_decays_in_use_is_found(shk_model *model)
{
    static shk_detector detector;
    shk_config config = shk_default_config();
    shk_result result;
    config.model = model;
    CHECK(shk_init(&detector, &config) == SHK_OK && shk_self_check(&detector) == SHK_OK);
    ((uint8_t *)model)[1000] ^= 1u;
    CHECK(shk_self_check(&detector) == SHK_BAD_MODEL);
    ((uint8_t *)model)[1000] ^= 1u;
    shk_reset(&detector);
    CHECK(shk_self_check(&detector) != SHK_OK && !shk_shock_stands(&detector));
    for (int i = 0; i < 11 * SHK_SAMPLE_RATE_HZ; i++) {
        CHECK(!shk_push(&detector, triangle(i, 1000), &result));
    }
}

int main(void)
{
    static shk_model model;
    CHECK(shk_model_self_test(&shk_default_model));
    check_refused(NULL);
    model = shk_default_model;
    test_a_model_that_decays_in_use_is_found(&model);
    for (size_t byte = 0; byte < sizeof model; byte += byte < 32 ? 1 : 97) {
        model = shk_default_model;
        ((uint8_t *)&model)[byte] ^= (uint8_t)(1u << byte % 8);
        check_refused(&model);
    }
    model = shk_default_model;
    model.biases[0] = INT32_MIN;
    check_refused(&model);
    model.biases[0] = INT32_MAX;
    check_refused(&model);
    return EXIT_SUCCESS;
}
