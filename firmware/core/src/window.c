#include "window.h"

#ifndef SHK_RULES_ONLY

#include "bytes.h"
#include "net.h"
#include "rate.h"

#define FIRST_MEASURE (2u * SHK_NET_CHANNELS)
#define SMALL_UV 400u

static uint8_t as_byte(uint32_t value) { return (uint8_t)(value < UINT8_MAX ? value : UINT8_MAX); }

void shk_window_measure(const shk_second *second, uint8_t measures[SHK_MEASURES])
{
    const uint32_t amplitude_uv = second->amplitude_uv;
    const uint32_t rate = shk_rate_from_slopes(second->level_sum, second->slope_sum);
    measures[SHK_MEASURE_COUNT1] = second->count1;
    measures[SHK_MEASURE_COUNT2] = second->count2;
    measures[SHK_MEASURE_COUNT3] = second->count3;
    measures[SHK_MEASURE_WAVES] = as_byte(12u * second->half_waves);
    measures[SHK_MEASURE_SLOPES] = as_byte(rate / 4u);
    measures[SHK_MEASURE_FULLNESS] = as_byte(second->level_sum / (4u * (amplitude_uv + 1u)));
    measures[SHK_MEASURE_SMALLNESS] =
        as_byte(amplitude_uv < SMALL_UV ? SMALL_UV - amplitude_uv : 0u);
    measures[SHK_MEASURE_PRESENT] = UINT8_MAX;
}

void shk_window_add(shk_window *window, const shk_net *net, const shk_description *description,
                    const uint8_t measures[SHK_MEASURES], uint16_t amplitude_uv)
{
    const uint32_t place = window->next % SHK_WINDOW_SECONDS;
    shk_net_summarise(net, description, window->features[place]);
    shk_copy(&window->features[place][FIRST_MEASURE], measures, SHK_MEASURES);
    window->amplitudes_uv[place] = amplitude_uv;
    window->next = (uint8_t)(place + 1u);
    if (window->seconds < SHK_WINDOW_SECONDS) {
        window->seconds++;
    }
}

/* Unused places hold zeros. At most 4 * 255. */
SHK_INLINE uint32_t feature_total(const shk_window *window, uint32_t feature)
{
    return (uint32_t)window->features[0][feature] + window->features[1][feature] +
           window->features[2][feature] + window->features[3][feature];
}

/* Writes the mean of `count` features, from the `first` on. */
static void average(const shk_window *window, uint32_t first, uint32_t count, uint8_t means[])
{
    const uint32_t seconds = window->seconds;
    for (uint32_t i = 0; i < count; i++) {
        means[i] = shk_net_mean(feature_total(window, first + i), seconds);
    }
}

int32_t shk_window_score(const shk_window *window, shk_net *net, const shk_config *config)
{
    const shk_description *const description = shk_model_description(config->model);
    const uint32_t summary = 2u * description->layers[description->convolutions].frame;
    average(window, 0, summary, net->features);
    if (config->method == SHK_METHOD_NET) {
        shk_fill(&net->features[summary], 0, SHK_MEASURES);
    } else {
        average(window, FIRST_MEASURE, SHK_MEASURES, &net->features[summary]);
    }
    return shk_net_classify(net, config->model);
}

uint16_t shk_window_amplitude(const shk_window *window, uint32_t rank)
{
    uint16_t found = 0;
    for (uint32_t i = 0; i < window->seconds; i++) {
        const uint16_t candidate = window->amplitudes_uv[i];
        uint32_t lower = 0;
        for (uint32_t j = 0; j < window->seconds; j++) {
            lower += window->amplitudes_uv[j] < candidate;
        }
        if (lower <= rank && candidate > found) {
            found = candidate;
        }
    }
    return found;
}

static uint16_t count_over_10_s(const shk_window *window, uint32_t measure)
{
    return (uint16_t)(10u * feature_total(window, FIRST_MEASURE + measure) / window->seconds);
}

void shk_window_describe(const shk_window *window, shk_result *result)
{
    result->count1 = count_over_10_s(window, SHK_MEASURE_COUNT1);
    result->count2 = count_over_10_s(window, SHK_MEASURE_COUNT2);
    result->count3 = count_over_10_s(window, SHK_MEASURE_COUNT3);
    result->amplitude_uv = shk_window_amplitude(window, window->seconds / 2u);
}

#endif
