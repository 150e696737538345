/* The check that may run at any time. It reads nothing that an analysis changes. */
#include <stddef.h>

#include "checks.h"
#include "filters.h"
#include "known_answers.h"
#include "shockable_model.h"

/* Each setting is kept twice, and once more where a stage works with it. */
static bool settings_agree(const shk_detector *detector)
{
    const shk_config *const config = &detector->config;
    const shk_setup *const setup = &detector->setup;
    const shk_front *const front = &detector->state.front;
    shk_filters tuned;
    shk_filters_start(&tuned, config->mains_hz);
    const bool pairs[] = {
        config->model == setup->accepted.model,
        config->method == setup->accepted.method,
        config->mains_hz == setup->accepted.mains_hz,
        config->rail_low_uv == setup->accepted.rail_low_uv,
        config->rail_high_uv == setup->accepted.rail_high_uv,
        setup->asystole_uv == setup->accepted_asystole_uv,
        setup->asystole_uv == front->second.asystole_uv,
        config->rail_low_uv == front->checks.rail_low_uv,
        config->rail_high_uv == front->checks.rail_high_uv,
        tuned.notch_tuning == front->filters.notch_tuning,
    };
    for (size_t i = 0; i < sizeof pairs / sizeof pairs[0]; i++) {
        if (!pairs[i]) {
            return false;
        }
    }
    return true;
}

/* The settings come first, since they say where the model is. */
static shk_status find_damage(const shk_detector *detector)
{
    if (!detector->state.ready || !settings_agree(detector)) {
        return SHK_BAD_CONFIG;
    }
#ifdef SHK_KNOWN_ANSWERS
    if (!shk_known_answers_hold()) {
        return SHK_BAD_BUILD;
    }
#endif
#ifndef SHK_RULES_ONLY
    if (detector->config.method != SHK_METHOD_RULES &&
        !shk_model_self_test(detector->config.model)) {
        return SHK_BAD_MODEL;
    }
#endif
    return SHK_OK;
}

shk_status shk_self_check(shk_detector *detector)
{
    if (detector == NULL) {
        return SHK_BAD_CONFIG;
    }
    const shk_status status = find_damage(detector);
    if (status != SHK_OK) {
        shk_checks_silence(&detector->state);
    }
    return status;
}
