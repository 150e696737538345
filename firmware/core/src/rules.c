#include "rules.h"

#include "bytes.h"
#include "checks.h"
#include "rate.h"

#define LEAST_SECONDS 4u
#define LOST_ONE_IN 20u /* an epoch is noise when more of its samples are invalid or saturated */
#define NO_WAVES_SAMPLES (5 * SHK_SAMPLE_RATE_HZ)
#define MOST_HUM 0x40000 /* which tens of millivolts give */
/* Twice the share that makes an epoch noise. One long gap in a rhythm must not pass for hum. */
#define MOST_HELD 25u
#define SHOCKABLE_BPM 180u

shk_reason shk_rules_match(uint32_t count1, uint32_t count2, uint32_t count3)
{
    const bool peaked = count1 * count2 < 210u * count3; /* at most 2500 * 2500 */
    /* The paper prints count2 > 950 here, a misprint: see docs/algorithm.md. */
    if (count1 < 250u && count2 < 950u && peaked) {
        return SHK_REASON_RULE1;
    }
    if (count1 >= 250u && count1 < 400u && count2 < 600u && peaked) {
        return SHK_REASON_RULE2;
    }
    if (count1 >= 250u && count2 > 950u) {
        return SHK_REASON_RULE3;
    }
    return count2 >= 1100u ? SHK_REASON_RULE4 : SHK_REASON_NONE;
}

static shk_reason find_noise(const shk_epoch *epoch, uint32_t seconds)
{
    const uint32_t lost = (uint32_t)epoch->invalid + epoch->saturated;
    if (lost * LOST_ONE_IN > seconds * SHK_SAMPLE_RATE_HZ) {
        return epoch->invalid >= epoch->saturated ? SHK_REASON_INVALID : SHK_REASON_SATURATION;
    }
    return epoch->steep > 0u ? SHK_REASON_SLEW : SHK_REASON_NONE;
}

static uint16_t over_10_s(uint16_t count, uint32_t seconds)
{
    return (uint16_t)((uint32_t)count * SHK_EPOCH_SECONDS / seconds); /* at most 2500 */
}

/* Fills in the measurements, and returns which formula gave the rate. */
static shk_reason measure(const shk_rules *rules, uint32_t seconds, uint32_t phase,
                          shk_result *result)
{
    const shk_epoch *const epoch = &rules->epoch;
    result->score = 0;
    result->count1 = over_10_s(epoch->count1, seconds);
    result->count2 = over_10_s(epoch->count2, seconds);
    result->count3 = over_10_s(epoch->count3, seconds);
    result->amplitude_uv = epoch->amplitudes_uv[(seconds - 1u) / 2u];
    result->rate_bpm = shk_rate_from_peaks(rules, seconds * SHK_SAMPLE_RATE_HZ + phase);
    if (result->rate_bpm != 0u) {
        return SHK_REASON_WAVE_RATE;
    }
    result->rate_bpm = shk_rate_from_slopes(epoch->level_sum, epoch->slope_sum);
    return SHK_REASON_SLOPE_RATE;
}

static void advise(shk_result *result, shk_advice advice, shk_reason reason)
{
    result->advice = (uint8_t)advice;
    result->reason = (uint8_t)reason;
    if (advice == SHK_ASYSTOLE || advice == SHK_NOISE) {
        result->rate_bpm = 0;
    }
}

static void decide(const shk_rules *rules, const shk_front *front, uint32_t seconds,
                   shk_result *result)
{
    const shk_reason formula = measure(rules, seconds, front->phase, result);
    const shk_reason noise = find_noise(&rules->epoch, seconds);
    const shk_reason rule = shk_rules_match(result->count1, result->count2, result->count3);

    if (noise != SHK_REASON_NONE) {
        advise(result, SHK_NOISE, noise);
    } else if (result->amplitude_uv < front->second.asystole_uv) {
        advise(result, SHK_ASYSTOLE, SHK_REASON_LOW_AMPLITUDE);
    } else if (rule != SHK_REASON_NONE) {
        advise(result, rule >= SHK_REASON_RULE3 ? SHK_SHOCK : SHK_NO_SHOCK, rule);
    } else if ((int32_t)front->phase - front->waves.half_wave_time > NO_WAVES_SAMPLES) {
        advise(result, SHK_ASYSTOLE, SHK_REASON_NO_WAVES);
    } else {
        advise(result, result->rate_bpm > SHOCKABLE_BPM ? SHK_SHOCK : SHK_NO_SHOCK, formula);
    }
    /* The paper's rules take any steady oscillation for fibrillation. */
    if (result->advice == SHK_SHOCK && rules->epoch.hum) {
        advise(result, SHK_NOISE, SHK_REASON_HUM);
    }
}

void shk_rules_add_peak(shk_rules *rules, const shk_waves *waves, shk_peak_fate fate)
{
    const uint32_t polarity = waves->last_polarity & 1u;
    /* New peaks are 0.1 s apart, and only a listed one is replaced, so the place is always in the
     * list. The test makes that plain without the argument. */
    const int32_t count = rules->epoch.peak_count[polarity];
    const int32_t place = fate == SHK_PEAK_NEW ? count : count - 1;
    if (place >= 0 && place < SHK_EPOCH_PEAKS) {
        const uint32_t height = (uint32_t)waves->kept[polarity].height;
        rules->peaks_uv[polarity][place] = (uint16_t)(height / SHK_UNITS_PER_UV);
        rules->epoch.peak_count[polarity] = (uint8_t)(place + 1);
    }
}

static void insert_in_order(uint16_t values[], uint32_t count, uint16_t value)
{
    for (; count > 0u && values[count - 1u] > value; count--) {
        values[count] = values[count - 1u];
    }
    values[count] = value;
}

/* What the filters took out of the latest sample. After the low-pass, hum has a sixth of its size
 * and another phase, so the two parts are never both near zero. */
static uint32_t hum_size(const shk_front *front)
{
    const int32_t level = front->shape.level;
    const int32_t removed =
        shk_abs(front->filters.highpass - level) + 6 * shk_abs(front->filters.lowpass - level);
    /* Three times over, since gaps in step with the mains can meet it at its smallest. */
    return 3u * (uint32_t)(removed < MOST_HUM ? removed : MOST_HUM);
}

bool shk_rules_add_second(shk_rules *rules, shk_front *front, shk_result *result)
{
    shk_epoch *const epoch = &rules->epoch;
    const shk_second *const second = &front->second;
    epoch->level_sum += second->level_sum; /* under 10 * 2^26 */
    epoch->slope_sum += second->slope_sum; /* under 10 * 2^27 */
    epoch->invalid = (uint16_t)(epoch->invalid + second->invalid); /* these six: at most 2500 */
    epoch->saturated = (uint16_t)(epoch->saturated + second->saturated);
    epoch->steep = (uint16_t)(epoch->steep + second->steep);
    /* The counts ignore scale, so a quiet second's noise would count as fibrillation. */
    if (second->amplitude_uv >= second->asystole_uv) {
        epoch->count1 = (uint16_t)(epoch->count1 + second->count1);
        epoch->count2 = (uint16_t)(epoch->count2 + second->count2);
        epoch->count3 = (uint16_t)(epoch->count3 + second->count3);
        const uint32_t held = second->held < MOST_HELD ? second->held : MOST_HELD;
        epoch->hum = epoch->hum || shk_checks_hum(second, held, hum_size(front));
    }
    insert_in_order(epoch->amplitudes_uv, epoch->seconds, second->amplitude_uv);
    if (epoch->seconds < SHK_EPOCH_SECONDS - 1) {
        epoch->seconds++;
        return false;
    }
    decide(rules, front, SHK_EPOCH_SECONDS, &rules->last);
    SHK_ASSIGN(*result, rules->last);
    SHK_CLEAR(*epoch);
    shk_waves_restart(&front->waves);
    shk_checks_renew(&front->checks);
    return true;
}

bool shk_rules_conclude(const shk_rules *rules, const shk_front *front, shk_result *result)
{
    if (rules->epoch.seconds >= LEAST_SECONDS) {
        decide(rules, front, rules->epoch.seconds, result);
        return true;
    }
    if (rules->last.reason == SHK_REASON_NONE) {
        return false;
    }
    SHK_ASSIGN(*result, rules->last);
    return true;
}
