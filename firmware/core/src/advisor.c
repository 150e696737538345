#include "advisor.h"

#ifndef SHK_RULES_ONLY

#include "beats.h"
#include "bytes.h"
#include "evidence.h"
#include "front.h"
#include "leveller.h"
#include "net.h"
#include "pacing.h"
#include "spectrum.h"
#include "window.h"
#include "withdrawal.h"

/* A second is noisy by more than this many invalid or steep samples. A saturated one counts half,
 * since a clipped wave still shows its rhythm. */
#define MOST_LOST 50u

/* A noisy second adds 2 to the doubt and a usable one takes 1 away. */
#define DOUBT_LIMIT 6u

/* Asystole ends this far above its limit, and a signal this far under the limit is flat. */
#define ASYSTOLE_MARGIN_UV 50u

/* Asystole that turns shockable stays asystole until the evidence has caught up. */
#define SHOCK_AHEAD_SCORE 512

/* Mean frequencies in 1/15 Hz. A steady tone has a Count1 of 167 a second. */
#define TOO_FAST 255u
#define STEADY_TOO_FAST 172u
#define STEADY_COUNT1 150u

void shk_advisor_start(shk_advisor *advisor, const shk_model *model)
{
    const shk_description *const description = shk_model_description(model);
    advisor->envelope.wanted = description->envelope != 0u;
    shk_leveller_start(&advisor->leveller);
    shk_net_start(&advisor->net, model);
}

static shk_reason noise_in_second(const shk_second *second, uint32_t hum)
{
    if (second->invalid + second->saturated / 2u + second->steep <= MOST_LOST) {
        /* A wave under 1/300 of the hum can be the filters' echo of its onset. */
        const bool hums = shk_checks_hum(second, second->held, hum) || hum / 4u > second->level_sum;
        return hums && second->amplitude_uv >= second->asystole_uv ? SHK_REASON_HUM
                                                                   : SHK_REASON_NONE;
    }
    if (second->invalid >= second->saturated && second->invalid >= second->steep) {
        return SHK_REASON_INVALID;
    }
    return second->saturated >= second->steep ? SHK_REASON_SATURATION : SHK_REASON_SLEW;
}

static void advise_noise(const shk_advisor *advisor, shk_result *result)
{
    SHK_CLEAR(*result);
    result->advice = SHK_NOISE;
    result->reason = advisor->noise;
}

/* Asystole is harder to enter and to leave than to find at first, so that a slow rhythm, with
 * its empty seconds, does not flicker between the two. */
static bool is_asystole(const shk_advisor *advisor, uint32_t amplitude_uv)
{
    const shk_window *const window = &advisor->window;
    if (advisor->evidence.withdrawn) {
        return advisor->evidence.faint; /* the window still holds the rhythm that has ended */
    }
    if (advisor->advice.advice == SHK_ASYSTOLE) {
        return amplitude_uv < advisor->asystole_uv + ASYSTOLE_MARGIN_UV ||
               advisor->evidence.score > SHOCK_AHEAD_SCORE;
    }
    if (advisor->advice.advice == SHK_NO_SHOCK && advisor->advice.reason != SHK_REASON_NONE) {
        return shk_window_amplitude(window, window->seconds - 1u) < advisor->asystole_uv;
    }
    return amplitude_uv < advisor->asystole_uv;
}

/* What the evidence says now. The window must not be empty. */
static void advice_now(const shk_advisor *advisor, shk_reason reason, shk_result *result)
{
    shk_window_describe(&advisor->window, result);
    result->score = advisor->evidence.score;
    result->advice = SHK_SHOCK;
    result->reason = (uint8_t)reason;
    if (advisor->evidence.shockable && !advisor->evidence.withdrawn) {
        result->rate_bpm = shk_spectrum_rate(&advisor->spectrum);
        return;
    }
    result->advice = SHK_NO_SHOCK;
    result->rate_bpm = shk_beats_rate(&advisor->beats);
    if (is_asystole(advisor, result->amplitude_uv)) {
        result->advice = SHK_ASYSTOLE;
        result->reason = SHK_REASON_LOW_AMPLITUDE;
        result->rate_bpm = 0;
    }
}

/* For a heart: the network's strides could fold it into a slow wave. */
static bool is_too_fast(const uint8_t measures[SHK_MEASURES])
{
    const bool is_steady = measures[SHK_MEASURE_COUNT1] >= STEADY_COUNT1;
    return measures[SHK_MEASURE_SLOPES] >= (is_steady ? STEADY_TOO_FAST : TOO_FAST);
}

static void weigh_second(shk_advisor *advisor, const shk_config *config, uint16_t amplitude_uv)
{
    shk_window *const window = &advisor->window;
    shk_net *const net = &advisor->net;
    const shk_description *const description = shk_model_description(config->model);
    shk_window_add(window, net, description, advisor->measures, amplitude_uv);
    const int32_t previous = net->score;
    net->score = shk_window_score(window, net, config);

    /* The score means nothing on the faintest hiss, which the leveller makes look large. */
    const uint32_t median_uv = shk_window_amplitude(window, window->seconds / 2u);
    const bool too_fast = is_too_fast(advisor->measures);
    const int32_t score = median_uv < advisor->asystole_uv || too_fast ? -INT16_MAX : net->score;
    const bool is_flat = median_uv + ASYSTOLE_MARGIN_UV < advisor->asystole_uv;
    shk_evidence *const evidence = &advisor->evidence;
    const bool was_shock = evidence->settled && evidence->shockable;
    shk_evidence_add(evidence, description, score, is_flat);
    evidence->faint = amplitude_uv < advisor->asystole_uv;
    shk_withdrawal_step(evidence, description, was_shock,
                        shk_withdrawal_outlook(net->score, previous),
                        4u * amplitude_uv < median_uv);
}

/* Three seconds of a slow rhythm may hold one beat alone, so asystole needs all four. */
static bool may_hurry(const shk_advisor *advisor, const shk_config *config)
{
    const shk_window *const window = &advisor->window;
    return advisor->usable && config->method == SHK_METHOD_ADVISOR &&
           (window->seconds == SHK_WINDOW_SECONDS ||
            shk_window_amplitude(window, window->seconds / 2u) >= advisor->asystole_uv);
}

/* Returns true when the signal is so poor that the analysis must begin again. */
static bool doubt_second(shk_advisor *advisor)
{
    if (advisor->doubt + 2u < DOUBT_LIMIT) {
        advisor->doubt = (uint8_t)(advisor->doubt + 2u);
        return false;
    }
    advisor->doubt = DOUBT_LIMIT;
    SHK_CLEAR(advisor->window);
    SHK_CLEAR(advisor->evidence);
    return true;
}

bool shk_advisor_end_second(shk_detector *detector, shk_result *result)
{
    shk_advisor *advisor = &detector->state.method.advisor;
    shk_front *const front = &detector->state.front;
    SHK_KEEP(advisor);
    shk_evidence *const evidence = &advisor->evidence;
    if (front->second.half_waves == 0u) {
        shk_waves_restart(&front->waves); /* or one huge peak would hide all waves after it */
    }
    shk_window_measure(&front->second, advisor->measures);
    advisor->asystole_uv = front->second.asystole_uv;
    shk_checks_renew(&front->checks);

    const shk_reason noise = noise_in_second(&front->second, advisor->pacing.hum);
    const bool was_settled = evidence->settled;
    advisor->usable = noise == SHK_REASON_NONE;
    if (advisor->usable) {
        advisor->doubt = (uint8_t)(advisor->doubt > 0u ? advisor->doubt - 1u : 0u);
        weigh_second(advisor, &detector->config, front->second.amplitude_uv);
        shk_beats_find(&advisor->beats, front->magnitudes, &front->second);
    } else {
        SHK_CLEAR(advisor->beats);
        advisor->noise = (uint8_t)noise;
        if (doubt_second(advisor)) {
            advise_noise(advisor, &advisor->advice);
            SHK_ASSIGN(*result, advisor->advice);
            return true;
        }
    }

    const shk_description *const description = shk_model_description(detector->config.model);
    const bool hurries = may_hurry(advisor, &detector->config);
    const shk_reason reason = shk_evidence_settle(evidence, description, hurries);
    if (reason != SHK_REASON_NONE) {
        shk_result advice;
        advice_now(advisor, reason, &advice);
        SHK_ASSIGN(advisor->advice, advice);
    }
    /* A lead off for most of the second ends a shock advice. Other noise only withholds it. */
    const bool holds_shock = was_settled && evidence->shockable;
    if (holds_shock && front->checks.lost && front->second.invalid > SHK_SAMPLE_RATE_HZ / 2) {
        advisor->noise = SHK_REASON_INVALID;
        advise_noise(advisor, &advisor->advice);
    } else if (advisor->advice.reason == SHK_REASON_NONE || (holds_shock && !advisor->usable)) {
        return false;
    }
    SHK_ASSIGN(*result, advisor->advice);
    return true;
}

void shk_advisor_take_frame(shk_advisor *advisor)
{
    if (advisor->envelope.wanted) {
        shk_envelope_frame(&advisor->envelope, advisor->leveller.mean);
    }
    if (shk_leveller_is_fourth(&advisor->leveller)) {
        shk_pacing_measure_hum(&advisor->pacing);
        shk_spectrum_add(&advisor->spectrum, advisor->leveller.output);
    }
}

bool shk_advisor_conclude(const shk_advisor *advisor, shk_result *result)
{
    if (advisor->evidence.settled) {
        SHK_ASSIGN(*result, advisor->advice);
    } else if (advisor->window.seconds >= 2u) {
        advice_now(advisor, SHK_REASON_TIME_LIMIT, result);
    } else if (advisor->evidence.age >= 2u || advisor->advice.reason != SHK_REASON_NONE) {
        advise_noise(advisor, result);
    } else {
        return false;
    }
    return true;
}

#endif
