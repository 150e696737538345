#include "self_test.h"

#include <stddef.h>

#include "shockable_model.h"

/* One beat, repeated until the rules give `answer`. */
typedef struct {
    const int16_t *beat;
    uint16_t beat_length;
    uint16_t samples;
    shk_result answer;
} known_answer;

#include "known_answers.h"

static bool same_result(const shk_result *a, const shk_result *b)
{
    return a->advice == b->advice && a->reason == b->reason && a->score == b->score &&
           a->count1 == b->count1 && a->count2 == b->count2 && a->count3 == b->count3 &&
           a->rate_bpm == b->rate_bpm && a->amplitude_uv == b->amplitude_uv;
}

static bool rules_give(shk_detector *detector, const known_answer *known)
{
    shk_config config = shk_default_config();
    config.method = SHK_METHOD_RULES;
    config.mains_hz = KNOWN_MAINS_HZ;
    if (shk_init(detector, &config) != SHK_OK) {
        return false;
    }
    for (unsigned pushed = 0; pushed < known->samples; pushed++) {
        shk_result result;
        if (shk_push(detector, known->beat[pushed % known->beat_length], &result)) {
            return pushed + 1u == known->samples && same_result(&result, &known->answer);
        }
    }
    return false;
}

failure_cause self_test(shk_detector *detector)
{
    for (size_t i = 0; i < sizeof known_answers / sizeof known_answers[0]; i++) {
        if (!rules_give(detector, &known_answers[i])) {
            return FAILURE_SELF_TEST;
        }
    }
#ifndef SHK_RULES_ONLY
    if (!shk_model_self_test(shk_default_config().model)) {
        return FAILURE_MODEL;
    }
#endif
    return FAILURE_NONE;
}

shk_status self_test_again(shk_detector *detector)
{
    const shk_status status = shk_self_check(detector);
    if (status != SHK_OK) {
        failure_raise(status == SHK_BAD_MODEL ? FAILURE_MODEL : FAILURE_SELF_TEST, 0);
    }
    return status;
}

uint32_t self_test_model_checksum(void)
{
    const shk_model *const model = shk_default_config().model;
    return model == NULL ? 0u : model->checksum;
}
