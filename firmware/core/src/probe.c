#include "shockable_probe.h"

#include <stddef.h>

#include "leveller.h"
#include "net.h"

/* A stage keeps its number in every build, so that builds can be compared. */
enum {
    CHECKS,
    HIGHPASS,
    LOWPASS,
    NOTCH,
    BANDPASS,
    WAVES,
    COUNTS,
    RULES,
    PACING,
    LEVELLER,
    CONV1,
    CONV2,
    CONV3,
    CONV4,
    CONV5,
    MEASURES,
    WINDOW,
    CLASSIFIER,
    ADVISOR,
    ENVELOPE,
    STAGES
};

const char *shk_probe_name(unsigned stage)
{
    static const char *const names[STAGES] = {
        "checks", "highpass", "lowpass",  "notch",      "bandpass", "waves",    "counts",
        "rules",  "pacing",   "leveller", "conv1",      "conv2",    "conv3",    "conv4",
        "conv5",  "measures", "window",   "classifier", "advisor",  "envelope",
    };
    return stage < STAGES ? names[stage] : NULL;
}

static unsigned probe_one(int32_t value, int32_t values[])
{
    values[0] = value;
    return 1;
}

static unsigned probe_checks(const shk_checks *checks, int32_t values[])
{
    const bool holding = checks->latest_uv == SHK_INVALID_SAMPLE;
    return probe_one(holding ? checks->held_uv : checks->latest_uv, values);
}

static unsigned probe_peak(const shk_front *front, int32_t values[])
{
    const shk_waves *const waves = &front->waves;
    const unsigned polarity = waves->last_polarity & 1u;
    if (waves->kept[polarity].time != (int32_t)front->phase - 1) {
        return 0;
    }
    values[0] = (int32_t)polarity;
    values[1] = waves->kept[polarity].height;
    values[2] = waves->threshold[polarity];
    return 3;
}

static unsigned probe_second(const shk_second *second, int32_t values[])
{
    values[0] = second->count1;
    values[1] = second->count2;
    values[2] = second->count3;
    values[3] = second->invalid;
    values[4] = second->saturated;
    values[5] = second->steep;
    values[6] = second->amplitude_uv;
    values[7] = (int32_t)second->level_sum;
    values[8] = (int32_t)second->slope_sum;
    values[9] = second->half_waves;
    return 10;
}

static unsigned probe_result(const shk_result *result, int32_t values[])
{
    values[0] = result->advice;
    values[1] = result->reason;
    values[2] = result->score;
    values[3] = result->count1;
    values[4] = result->count2;
    values[5] = result->count3;
    values[6] = result->rate_bpm;
    values[7] = result->amplitude_uv;
    return 8;
}

static unsigned probe_rules(const shk_detector *detector, int32_t values[])
{
    const shk_rules *const rules = &detector->state.method.rules;
    const bool epoch_ended = detector->config.method == SHK_METHOD_RULES &&
                             detector->state.front.phase == 0u && rules->epoch.seconds == 0u;
    return epoch_ended ? probe_result(&rules->last, values) : 0u;
}

#ifndef SHK_RULES_ONLY

static unsigned probe_bytes(const uint8_t bytes[], unsigned count, int32_t values[])
{
    for (unsigned i = 0; i < count; i++) {
        values[i] = bytes[i];
    }
    return count;
}

/* The means, the maxima and the measures, without the padding between them. */
static unsigned probe_features(const uint8_t features[], const shk_layer_description *last,
                               int32_t values[])
{
    const uint32_t width = shk_layer_outputs(last);
    unsigned count = probe_bytes(features, last->channels, values);
    count += probe_bytes(&features[width], last->channels, values + count);
    return count + probe_bytes(&features[2u * width], SHK_MEASURES, values + count);
}

static unsigned probe_advisor_second(const shk_advisor *advisor, const shk_description *description,
                                     unsigned stage, int32_t values[])
{
    const shk_layer_description *const hidden = &description->layers[description->convolutions];
    const shk_net *const net = &advisor->net;
    if (stage == MEASURES) {
        return probe_bytes(advisor->measures, SHK_MEASURES, values);
    }
    if (stage == WINDOW && advisor->usable) {
        return probe_features(net->features, hidden - 1, values);
    }
    if (stage == CLASSIFIER && advisor->usable) {
        values[hidden->channels] = net->score;
        return probe_bytes(net->hidden, hidden->channels, values) + 1u;
    }
    if (stage == ADVISOR) {
        values[0] = advisor->evidence.sum;
        unsigned count = 1u + probe_result(&advisor->advice, values + 1);
        values[count++] = (int32_t)advisor->pacing.hum;
        for (unsigned lag = 0; lag < SHK_SPECTRUM_LAGS; lag++) {
            values[count++] = advisor->spectrum.products[lag];
        }
        return count;
    }
    return 0;
}

static unsigned probe_advisor(const shk_detector *detector, unsigned stage, int32_t values[])
{
    const shk_advisor *const advisor = &detector->state.method.advisor;
    const shk_net *const net = &advisor->net;
    if (detector->config.method == SHK_METHOD_RULES) {
        return 0;
    }
    if (stage == PACING) {
        return probe_one(advisor->pacing.output, values);
    }
    if (stage == LEVELLER && advisor->leveller.clock < SHK_NET_RATE_HZ) {
        return probe_one(advisor->leveller.output, values);
    }
    if (stage == ENVELOPE && net->ran == 0u && advisor->envelope.wanted) {
        return probe_bytes(advisor->envelope.output, SHK_ENVELOPE_BYTES, values);
    }
    const shk_description *const description = shk_model_description(detector->config.model);
    if (net->ran != SHK_NET_IDLE && stage - CONV1 == net->ran) {
        const unsigned channels = description->layers[net->ran].channels;
        return probe_bytes(&net->frames.bytes[net->made], channels, values);
    }
    if (detector->state.front.phase != 0u) {
        return 0;
    }
    return probe_advisor_second(advisor, description, stage, values);
}

#endif

unsigned shk_probe(const shk_detector *detector, unsigned stage, int32_t values[SHK_PROBE_VALUES])
{
    const shk_front *const front = &detector->state.front;
    if (!detector->state.ready || detector->setup.mark != SHK_REASON_NONE) {
        return 0;
    }
    switch (stage) {
    case CHECKS:
        return probe_checks(&front->checks, values);
    case HIGHPASS:
        return probe_one(front->filters.highpass, values);
    case LOWPASS:
        return probe_one(front->filters.lowpass, values);
    case NOTCH:
        return probe_one(front->shape.level, values);
    case BANDPASS:
        return probe_one(front->bandpass.latest, values);
    case WAVES:
        return probe_peak(front, values);
    case COUNTS:
        return front->phase == 0u ? probe_second(&front->second, values) : 0u;
    case RULES:
        return probe_rules(detector, values);
    default:
#ifdef SHK_RULES_ONLY
        return 0;
#else
        return probe_advisor(detector, stage, values);
#endif
    }
}

/* Each step is one-to-one in the hash and in the value, so a single wrong value always shows.
 * The arithmetic wraps on purpose. */
static uint32_t fold(uint32_t hash, int32_t value)
{
    const uint32_t mixed = (hash ^ (uint32_t)value) * 0x9E3779B1u + 1u;
    return mixed ^ (mixed >> 15);
}

void shk_probe_hash(const shk_detector *detector, uint32_t hashes[SHK_PROBE_STAGES])
{
    int32_t values[SHK_PROBE_VALUES];
    for (unsigned stage = 0; stage < STAGES; stage++) {
        const unsigned count = shk_probe(detector, stage, values);
        for (unsigned i = 0; i < count; i++) {
            hashes[stage] = fold(hashes[stage], values[i]);
        }
    }
}
