/* replay METHOD MAINS RAIL_LOW RAIL_HIGH [MODEL PLACE]: pushes the int16 samples of standard input,
 * and prints each stage's hash.
 *
 * The file MODEL holds a shk_model to take the place of the shipped one. A sample of 12345 turns
 * the sign of its bias at PLACE. */
#include <string.h>

#include "check.h"
#include "shockable_model.h"
#include "shockable_probe.h"

#define SWITCH 12345

static void conclude_changes_nothing(const shk_detector *detector)
{
    static shk_detector before;
    shk_result result;
    memcpy(&before, detector, sizeof before);
    CHECK(!shk_conclude(detector, &result) || result.reason != SHK_REASON_NONE);
    CHECK(memcmp(&before, detector, sizeof before) == 0);
}

int main(int count, char **words)
{
    static shk_detector detector;
    static shk_model model;
    CHECK(count >= 5);
    shk_config config = shk_default_config();
    if (count > 6) {
        FILE *const file = fopen(words[5], "rb");
        CHECK(file != NULL);
        const size_t models = fread(&model, sizeof model, 1, file);
        (void)fclose(file);
        CHECK(models == 1 && shk_model_self_test(&model));
        config.model = &model;
    }
    config.method = (uint8_t)atoi(words[1]);
    config.mains_hz = (uint8_t)atoi(words[2]);
    config.rail_low_uv = (int16_t)atoi(words[3]);
    config.rail_high_uv = (int16_t)atoi(words[4]);
    CHECK(shk_init(&detector, &config) == SHK_OK);

    uint32_t hashes[SHK_PROBE_STAGES] = {0};
    int16_t sample;
    uint8_t advice = SHK_NO_SHOCK;
    for (long pushed = 1; fread(&sample, sizeof sample, 1, stdin) == 1; pushed++) {
        shk_result result;
        if (count > 6 && sample == SWITCH) {
            model.biases[atoi(words[6])] *= -1;
        }
        if (shk_push(&detector, sample, &result)) {
            CHECK(result.advice <= SHK_NOISE && result.reason != SHK_REASON_NONE);
            advice = result.advice;
        }
        CHECK(!shk_shock_stands(&detector) || advice == SHK_SHOCK);
        shk_probe_hash(&detector, hashes);
        if (pushed % 125 == 0) {
            conclude_changes_nothing(&detector);
        }
    }
    for (unsigned stage = 0; shk_probe_name(stage) != NULL; stage++) {
        printf("%s %lu\n", shk_probe_name(stage), (unsigned long)hashes[stage]);
    }
    return EXIT_SUCCESS;
}
