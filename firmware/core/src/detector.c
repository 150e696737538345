/* The public interface: checks the configuration, and passes each sample to the chosen method. */
#include <stddef.h>

#include "advisor.h"
#include "bytes.h"
#include "front.h"
#include "known_answers.h"
#include "method.h"
#include "model.h"
#include "rules.h"
#include "shockable_model.h"

shk_config shk_default_config(void)
{
    shk_config config;
#ifdef SHK_RULES_ONLY
    config.model = NULL;
    config.method = SHK_METHOD_RULES;
#else
    config.model = &shk_default_model;
    config.method = SHK_METHOD_ADVISOR;
#endif
    config.rail_low_uv = -INT16_MAX;
    config.rail_high_uv = INT16_MAX;
    config.mains_hz = 60;
    return config;
}

static shk_status check(const shk_config *config)
{
    if (config == NULL || (config->mains_hz != 50 && config->mains_hz != 60) ||
        config->rail_low_uv >= config->rail_high_uv) {
        return SHK_BAD_CONFIG;
    }
#ifdef SHK_KNOWN_ANSWERS
    if (!shk_known_answers_hold()) {
        return SHK_BAD_BUILD;
    }
#endif
#ifndef SHK_RULES_ONLY
    if (config->method == SHK_METHOD_ADVISOR || config->method == SHK_METHOD_NET) {
        return shk_model_is_sound(config->model) ? SHK_OK : SHK_BAD_MODEL;
    }
#endif
#ifdef SHK_NO_RULES
    return SHK_BAD_CONFIG;
#else
    return config->method == SHK_METHOD_RULES ? SHK_OK : SHK_BAD_CONFIG;
#endif
}

static void start(shk_detector *detector)
{
    SHK_CLEAR(detector->state);
    shk_front_start(&detector->state.front, &detector->config);
    detector->state.front.second.asystole_uv = detector->setup.asystole_uv;
#ifndef SHK_RULES_ONLY
    if (!shk_runs_rules(&detector->config)) {
        shk_advisor_start(&detector->state.method.advisor, detector->config.model);
    }
#endif
    detector->state.ready = true;
}

shk_status shk_init(shk_detector *detector, const shk_config *config)
{
    if (detector == NULL) {
        return SHK_BAD_CONFIG;
    }
    detector->state.ready = false;
    detector->state.front.checks.started = false;
    const shk_status status = check(config);
    if (status == SHK_OK) {
        SHK_ASSIGN(detector->config, *config);
        SHK_ASSIGN(detector->setup.accepted, *config);
        detector->setup.asystole_uv = SHK_ASYSTOLE_UV;
        detector->setup.accepted_asystole_uv = SHK_ASYSTOLE_UV;
        detector->setup.mark = SHK_REASON_NONE;
        detector->setup.mark_due = 0;
        start(detector);
    }
    return status;
}

void shk_reset(shk_detector *detector)
{
    if (detector != NULL && detector->state.ready) {
        start(detector);
    }
}

SHK_INLINE bool push_rules(shk_detector *detector, int32_t microvolts, shk_result *result)
{
    shk_state *const state = &detector->state;
    const shk_peak_fate peak = shk_front_step(&state->front, microvolts);
    if (peak != SHK_PEAK_NONE) {
        shk_rules_add_peak(&state->method.rules, &state->front.waves, peak);
    }
    if (!shk_front_tick(&state->front)) {
        return false;
    }
    return shk_rules_add_second(&state->method.rules, &state->front, result);
}

static bool advise_mark(const shk_setup *setup, shk_result *result)
{
    SHK_CLEAR(*result);
    result->advice = SHK_NOISE;
    result->reason = setup->mark;
    return true;
}

static bool push_marked(shk_setup *setup, shk_result *result)
{
    if (setup->mark_due > 0u) {
        setup->mark_due--;
        return false;
    }
    setup->mark_due = SHK_SAMPLE_RATE_HZ - 1;
    return advise_mark(setup, result);
}

bool shk_push(shk_detector *detector, int16_t microvolts, shk_result *result)
{
    if (detector == NULL || result == NULL) {
        return false;
    }
    /* Only a ready detector with no mark ever starts, so there is no need to ask again then. */
    if (SHK_RARELY(!detector->state.front.checks.started)) {
        if (!detector->state.ready) {
            return false;
        }
        if (detector->setup.mark != SHK_REASON_NONE) {
            return push_marked(&detector->setup, result);
        }
        shk_front_settle(&detector->state.front, microvolts);
    }
    const int32_t checked = shk_checks_step(&detector->state.front.checks, microvolts);
#ifndef SHK_RULES_ONLY
    if (!shk_runs_rules(&detector->config)) {
        return shk_advisor_push(detector, checked, result);
    }
#endif
    return push_rules(detector, checked, result);
}

bool shk_conclude(const shk_detector *detector, shk_result *result)
{
    if (detector == NULL || result == NULL || !detector->state.ready) {
        return false;
    }
    if (detector->setup.mark != SHK_REASON_NONE) {
        return advise_mark(&detector->setup, result);
    }
#ifndef SHK_RULES_ONLY
    if (!shk_runs_rules(&detector->config)) {
        return shk_advisor_conclude(&detector->state.method.advisor, result);
    }
#endif
    return shk_rules_conclude(&detector->state.method.rules, &detector->state.front, result);
}
