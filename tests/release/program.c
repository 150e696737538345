/* A program written against the release 12943e9, with every public name of its two stable headers.
 * It prints the advice on files of 16-bit samples. With --any-model it leaves out the model's
 * layout. It is never edited. */
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "shockable.h"
#include "shockable_model.h"

#define SHOW(value) printf("%s %ld\n", #value, (long)(value))

static shk_detector detector;

static void show_constants(void)
{
    const shk_status statuses[] = {SHK_OK, SHK_BAD_CONFIG, SHK_BAD_MODEL};
    const shk_method methods[] = {SHK_METHOD_ADVISOR, SHK_METHOD_RULES, SHK_METHOD_NET};
    const shk_advice advice[] = {SHK_NO_SHOCK, SHK_SHOCK, SHK_ASYSTOLE, SHK_NOISE};
    const shk_reason reasons[] = {
        SHK_REASON_NONE,          SHK_REASON_INVALID,    SHK_REASON_SATURATION,
        SHK_REASON_SLEW,          SHK_REASON_LOW_AMPLITUDE, SHK_REASON_RULE1,
        SHK_REASON_RULE2,         SHK_REASON_RULE3,      SHK_REASON_RULE4,
        SHK_REASON_NO_WAVES,      SHK_REASON_WAVE_RATE,  SHK_REASON_SLOPE_RATE,
        SHK_REASON_SCORE,         SHK_REASON_TIME_LIMIT, SHK_REASON_HUM,
    };
    for (size_t i = 0; i < 3; i++) {
        SHOW(statuses[i]);
        SHOW(methods[i]);
    }
    for (size_t i = 0; i < 4; i++) {
        SHOW(advice[i]);
    }
    for (size_t i = 0; i < 15; i++) {
        SHOW(reasons[i]);
    }
    SHOW(SHK_SAMPLE_RATE_HZ);
    SHOW(SHK_INVALID_SAMPLE);
    SHOW(offsetof(shk_result, advice));
    SHOW(offsetof(shk_result, reason));
    SHOW(offsetof(shk_result, score));
    SHOW(offsetof(shk_result, count1));
    SHOW(offsetof(shk_result, count2));
    SHOW(offsetof(shk_result, count3));
    SHOW(offsetof(shk_result, rate_bpm));
    SHOW(offsetof(shk_result, amplitude_uv));
}

static void show_configuration(void)
{
    shk_config config = shk_default_config();
    shk_result result;
    SHOW(config.model != NULL);
    SHOW(config.rail_low_uv);
    SHOW(config.rail_high_uv);
    SHOW(config.method);
    SHOW(config.mains_hz);
    SHOW(shk_conclude(&detector, &result));
    config.mains_hz = 55;
    SHOW(shk_init(&detector, &config));
    SHOW(shk_push(&detector, SHK_INVALID_SAMPLE, &result));
#ifndef SHK_RULES_ONLY
    SHOW(config.model == &shk_default_model);
    SHOW(shk_model_self_test(&shk_default_model));
#endif
}

static void show_model(void)
{
    SHOW(SHK_MODEL_FORMAT);
    SHOW(SHK_MODEL_BIASES);
    SHOW(SHK_MODEL_WEIGHTS);
    SHOW(SHK_NET_MACS_PER_8_SECONDS);
    SHOW(sizeof(struct shk_model));
#ifndef SHK_RULES_ONLY
    shk_model copy = shk_default_model;
    shk_config config = shk_default_config();
    config.model = &copy;
    SHOW(copy.format);
    SHOW(copy.checksum / 2u);
    SHOW(copy.known_answer / 2u);
    SHOW(copy.biases[1]);
    SHOW(shk_init(&detector, &config));
    copy.weights[SHK_MODEL_WEIGHTS / 2] ^= 1;
    SHOW(shk_init(&detector, &config));
    SHOW(shk_model_self_test(&copy));
#endif
}

static void show_result(const char *name, int method, long pushed, const shk_result *result)
{
    /* The release's rate beside the network's shock was wrong, so it is not held. */
    const bool rate_holds = result->advice != SHK_SHOCK || method == SHK_METHOD_RULES;
    printf("%s method=%d at=%ld advice=%d reason=%d score=%d counts=%d,%d,%d rate=%d uv=%d\n", name,
           method, pushed, result->advice, result->reason, result->score, result->count1,
           result->count2, result->count3, rate_holds ? result->rate_bpm : -1,
           result->amplitude_uv);
}

static void analyse(const char *name, shk_method method)
{
    shk_config config = shk_default_config();
    config.method = (uint8_t)method;
    config.mains_hz = 50;
    config.rail_low_uv = -5000;
    config.rail_high_uv = 5000;
    if (shk_init(&detector, &config) != SHK_OK) {
        printf("%s method=%d refused\n", name, (int)method);
        return;
    }
    FILE *const file = fopen(name, "rb");
    if (file == NULL) {
        return;
    }
    unsigned char bytes[2];
    for (long pushed = 1; fread(bytes, 2, 1, file) == 1u; pushed++) {
        shk_result result;
        if (shk_push(&detector, (int16_t)(bytes[0] | bytes[1] << 8), &result)) {
            show_result(name, (int)method, pushed, &result);
        }
        if (pushed == 7 * SHK_SAMPLE_RATE_HZ + 100) {
            if (shk_conclude(&detector, &result)) {
                show_result(name, (int)method, -pushed, &result);
            }
            shk_reset(&detector);
        }
    }
    fclose(file);
}

int main(int count, char **arguments)
{
    const bool any_model = count > 1 && strcmp(arguments[1], "--any-model") == 0;
    show_constants();
    show_configuration();
    if (!any_model) {
        show_model();
    }
    for (int i = any_model ? 2 : 1; i < count; i++) {
        analyse(arguments[i], SHK_METHOD_ADVISOR);
        analyse(arguments[i], SHK_METHOD_RULES);
        analyse(arguments[i], SHK_METHOD_NET);
    }
    return 0;
}
