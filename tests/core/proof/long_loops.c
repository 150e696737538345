/* Eva reuses its analysis of a call only when every object that the call touches is as before, and
 * the detector never is. So the functions with long loops are called on a copy of their part of it.
 * The copy also makes any access outside that part an alarm. */
#include <string.h>

#include "beats.h"
#include "counts.h"
#include "spectrum.h"
#include "window.h"

#define shk_beats_find real_beats_find
#define shk_counts_measure real_counts_measure
#define shk_spectrum_rate real_spectrum_rate
#define shk_window_score real_window_score
#define shk_window_amplitude real_window_amplitude
#include "beats.c"
#include "counts.c"
#include "spectrum.c"
#include "window.c"
#undef shk_beats_find
#undef shk_counts_measure
#undef shk_spectrum_rate
#undef shk_window_score
#undef shk_window_amplitude

void shk_beats_find(shk_beats *beats, const uint16_t magnitudes[SHK_SAMPLE_RATE_HZ],
                    const shk_second *second)
{
    shk_beats copy = *beats;
    const shk_second summary = *second;
    uint16_t sizes[SHK_SAMPLE_RATE_HZ];
    memcpy(sizes, magnitudes, sizeof sizes);
    real_beats_find(&copy, sizes, &summary);
    *beats = copy;
}

void shk_counts_measure(const uint16_t magnitudes[SHK_SAMPLE_RATE_HZ], shk_second *second)
{
    uint16_t copy[SHK_SAMPLE_RATE_HZ];
    shk_second counts;
    memcpy(copy, magnitudes, sizeof copy);
    real_counts_measure(copy, &counts);
    second->largest = counts.largest;
    second->count1 = counts.count1;
    second->count2 = counts.count2;
    second->count3 = counts.count3;
}

uint16_t shk_spectrum_rate(const shk_spectrum *spectrum)
{
    const shk_spectrum copy = *spectrum;
    return real_spectrum_rate(&copy);
}

int32_t shk_window_score(const shk_window *window, shk_net *net, const shk_config *config)
{
    const shk_window copy = *window;
    const shk_config settings = *config;
    shk_net network = *net;
    const int32_t score = real_window_score(&copy, &network, &settings);
    *net = network;
    return score;
}

uint16_t shk_window_amplitude(const shk_window *window, uint32_t rank)
{
    const shk_window copy = *window;
    return real_window_amplitude(&copy, rank);
}
