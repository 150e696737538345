/* What holds of a detector between any two calls. A field that is not named may hold anything.
 *
 * Each function is read in two ways. While `assuming`, it gives each field every value within its
 * bounds; otherwise it asserts that the field is within them. */
#ifndef INVARIANT_H
#define INVARIANT_H

#include "bandpass.h"
#include "evidence.h"
#include "filters.h"
#include "harness.h"
#include "leveller.h"
#include "net.h"
#include "pacing.h"
#include "spectrum.h"
#include "waves.h"

static bool assuming;

/* A call is slow for Eva, so there is none while a bound holds. */
#define WITHIN(field, low, high)                                                                   \
    if (assuming) {                                                                                \
        (field) = Frama_C_interval(low, high);                                                     \
    } else if ((int64_t)(field) < (low) || (int64_t)(field) > (high)) {                            \
        assert(false);                                                                             \
    }
#define UP_TO(field, high) WITHIN(field, 0, high)
#define SIZE_UP_TO(field, size) WITHIN(field, -(size), size)
#define FLAG(field) WITHIN(*(uint8_t *)&(field), 0, 1)

/* Eva can take the running means to be positive only after an argued alarm. */
#ifdef NO_WRAPS
#define LEAST_MEAN 0
#else
#define LEAST_MEAN (-(1 << 26))
#endif

#define LAST_PHASE (SHK_SAMPLE_RATE_HZ - 1)
#define MOST_AGE 9 /* of an analysis that has not settled */

static void filters_hold(shk_filters *filters)
{
    const int32_t fed = SHK_LOWPASS_B0 << 20;
    const int32_t notch = SHK_NOTCH_B0 + SHK_NOTCH_A2;
    SIZE_UP_TO(filters->baseline[0], 1 << 29);
    SIZE_UP_TO(filters->baseline[1], 1 << 30);
    SIZE_UP_TO(filters->lowpass_sum[0], 3 * fed + (SHK_LOWPASS_A1 + SHK_LOWPASS_A2) * SHK_LIMIT);
    SIZE_UP_TO(filters->lowpass_sum[1], fed + SHK_LOWPASS_A2 * SHK_LIMIT);
    SIZE_UP_TO(filters->notch_sum[0], (notch + 2 * SHK_NOTCH_TUNING_50_HZ) * SHK_LIMIT);
    SIZE_UP_TO(filters->notch_sum[1], notch * SHK_LIMIT);
    UP_TO(filters->notch_tuning, SHK_NOTCH_TUNING_50_HZ);
}

/* What is summed over a second, after `samples` of it. Where sums may wrap, they may be anything.
 */
static void sums_hold(shk_front *front, int samples)
{
#ifdef NO_WRAPS
    UP_TO(front->checks.invalid, samples);
    UP_TO(front->checks.saturated, samples);
    UP_TO(front->shape.level_sum, samples * SHK_LIMIT);
    UP_TO(front->shape.slope_sum, samples * 2 * SHK_LIMIT);
    UP_TO(front->shape.steep, samples);
    UP_TO(front->waves.half_waves, samples);
#endif
}

static void front_holds(shk_front *front)
{
    UP_TO(front->phase, LAST_PHASE);
    FLAG(front->checks.started);
    FLAG(front->checks.lost);
    filters_hold(&front->filters);
    SIZE_UP_TO(front->bandpass.older, 1 << SHK_BANDPASS_BITS);
    SIZE_UP_TO(front->bandpass.latest, 1 << SHK_BANDPASS_BITS);
    SIZE_UP_TO(front->shape.level, SHK_LIMIT);
    SIZE_UP_TO(front->shape.slope, 2 * SHK_LIMIT);
    SIZE_UP_TO(front->shape.lowest, SHK_LIMIT);
    SIZE_UP_TO(front->shape.highest, SHK_LIMIT);
    WITHIN(front->waves.half_wave_time, SHK_LONG_AGO, LAST_PHASE);
    WITHIN(front->waves.kept[0].time, SHK_LONG_AGO, LAST_PHASE);
    WITHIN(front->waves.kept[1].time, SHK_LONG_AGO, LAST_PHASE);
    UP_TO(front->waves.kept[0].height, SHK_LIMIT);
    UP_TO(front->waves.kept[1].height, SHK_LIMIT);
}

static void peaks_hold(shk_epoch *epoch)
{
    UP_TO(epoch->peak_count[0], SHK_EPOCH_PEAKS);
    UP_TO(epoch->peak_count[1], SHK_EPOCH_PEAKS);
}

static void epoch_holds(shk_epoch *epoch)
{
    assert(epoch->seconds < SHK_EPOCH_SECONDS);
#ifdef NO_WRAPS
    const int samples = epoch->seconds * SHK_SAMPLE_RATE_HZ;
    UP_TO(epoch->level_sum, samples * SHK_LIMIT);
    UP_TO(epoch->slope_sum, samples * 2 * SHK_LIMIT);
    UP_TO(epoch->invalid, samples);
    UP_TO(epoch->saturated, samples);
    UP_TO(epoch->steep, samples);
    UP_TO(epoch->count1, samples);
    UP_TO(epoch->count2, samples);
    UP_TO(epoch->count3, samples);
#endif
    FLAG(epoch->hum);
}

/* The stages of the advisor that work on every sample. */
static void stream_holds(shk_advisor *advisor)
{
    const int32_t taps = 2 * SHK_HUM_OUTER - 2 * SHK_HUM_INNER + SHK_HUM_MIDDLE;
    shk_pacing *const pacing = &advisor->pacing;
    UP_TO(pacing->place, SHK_PACING_WINDOW - 1);
    UP_TO(pacing->seen, SHK_PACING_WARM_UP);
    WITHIN(pacing->kept, INT16_MIN, INT16_MAX);
    for (int i = 0; i < 2 * SHK_PACING_WINDOW; i++) {
        WITHIN(pacing->recent[i], INT16_MIN, INT16_MAX);
    }
    for (int i = 0; i < 4; i++) {
        SIZE_UP_TO(pacing->hum_sums[i], (4 - i) * taps << 15);
    }
    UP_TO(pacing->hum, 1 << 21);
    for (unsigned i = 0; i < SHK_SPECTRUM_LAGS; i++) {
        SIZE_UP_TO(advisor->spectrum.products[i], SHK_SPECTRUM_MEMORY << 14);
    }
    UP_TO(advisor->leveller.clock, SHK_SAMPLE_RATE_HZ - 1);
    UP_TO(advisor->leveller.seen, SHK_LEVELLER_MEMORY);
    WITHIN(advisor->leveller.mean, LEAST_MEAN, 1 << 26);
    SIZE_UP_TO(advisor->leveller.output, 1 << 26);
    FLAG(advisor->envelope.wanted);
    SIZE_UP_TO(advisor->envelope.older, 1 << 20);
    SIZE_UP_TO(advisor->envelope.latest, 1 << 20);
    UP_TO(advisor->envelope.peak, 1 << 21);
    WITHIN(advisor->envelope.mean, LEAST_MEAN, 1 << 27);
    SIZE_UP_TO(advisor->net.score, INT16_MAX);
    UP_TO(advisor->net.entry, MOST_ENTRY);
}

/* The window may be empty only early in an analysis, because spoilt seconds soon restart it. */
static void analysis_holds(shk_advisor *advisor, bool window_is_empty)
{
    shk_evidence *const evidence = &advisor->evidence;
    FLAG(advisor->usable);
    FLAG(evidence->shockable);
    FLAG(evidence->withdrawn);
    FLAG(evidence->faint);
    if (window_is_empty) {
        assert(!evidence->settled && evidence->age <= 2);
        WITHIN(advisor->window.seconds, 0, 0);
        WITHIN(advisor->doubt, 2 * evidence->age, UINT8_MAX);
    } else {
        WITHIN(advisor->window.seconds, 1, SHK_WINDOW_SECONDS);
    }
    if (evidence->settled) {
        SIZE_UP_TO(evidence->sum, INT16_MAX);
    } else {
        assert(evidence->age <= MOST_AGE);
        UP_TO(evidence->seconds, window_is_empty ? 0 : evidence->age);
        SIZE_UP_TO(evidence->sum, evidence->age << 15);
    }
}

#endif
