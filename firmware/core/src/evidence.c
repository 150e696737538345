#include "evidence.h"

#ifndef SHK_RULES_ONLY

#include "division.h"

#define TIME_LIMIT_S 10u
#define LEAST_SECONDS 3u

static int32_t clamp(int32_t value, int32_t limit)
{
    return value > limit ? limit : value < -limit ? -limit : value;
}

static void hold(shk_evidence *evidence, bool shockable)
{
    evidence->shockable = shockable;
    evidence->sum = 0;
}

/* The first score rests on one second of signal and is passed over; the next counts half. */
static void gather(shk_evidence *evidence, const shk_description *description, int32_t score)
{
    const int32_t seconds = ++evidence->seconds; /* at most the age, so at most 10 */
    if (seconds > 1) {
        const int32_t least_mean = shk_threshold(description, SHK_THRESHOLD_LEAST_MEAN);
        evidence->sum += seconds == 2 ? score / 2 : score; /* under 10 * 2^12 */
        evidence->score = (int16_t)shk_divide(2 * evidence->sum, 2 * seconds - 3);
        evidence->shockable = evidence->sum > 0 && evidence->score >= least_mean;
    }
}

/* Once settled, the sum gathers the evidence against the advice, until there is enough to turn it.
 */
static void follow(shk_evidence *evidence, const shk_description *description, int32_t score,
                   bool is_flat)
{
    const uint32_t turn = evidence->shockable ? SHK_THRESHOLD_FROM_SHOCK : SHK_THRESHOLD_TO_SHOCK;
    evidence->score = (int16_t)score;
    const int32_t against = evidence->sum + (evidence->shockable ? -score : score);
    if (is_flat) {
        hold(evidence, false);
    } else if (against >= shk_threshold(description, turn)) {
        hold(evidence, !evidence->shockable);
    } else {
        evidence->sum = against > 0 ? against : 0;
    }
}

void shk_evidence_add(shk_evidence *evidence, const shk_description *description, int32_t score,
                      bool is_flat)
{
    const int32_t counted = clamp(score, shk_threshold(description, SHK_THRESHOLD_SCORE_LIMIT));
    if (evidence->settled) {
        follow(evidence, description, counted, is_flat);
    } else {
        gather(evidence, description, counted);
    }
}

/* The sum that settles the advice depends on the age of the analysis, from 3 to 9 s. */
static bool suffices(const shk_evidence *evidence, const shk_description *description, uint32_t age)
{
    const uint32_t row =
        evidence->shockable ? SHK_THRESHOLD_SURE_SHOCK : SHK_THRESHOLD_SURE_NO_SHOCK;
    const int32_t in_favour = evidence->shockable ? evidence->sum : -evidence->sum;
    return in_favour >= shk_threshold(description, row + age - LEAST_SECONDS);
}

shk_reason shk_evidence_settle(shk_evidence *evidence, const shk_description *description,
                               bool may_hurry)
{
    if (evidence->settled) {
        return SHK_REASON_SCORE;
    }
    const uint32_t age = ++evidence->age; /* it settles at 10 */
    const bool is_sure = may_hurry && evidence->seconds >= LEAST_SECONDS && age < TIME_LIMIT_S &&
                         suffices(evidence, description, age);
    if (!is_sure && age < TIME_LIMIT_S) {
        return SHK_REASON_NONE;
    }
    evidence->settled = true;
    hold(evidence, evidence->shockable);
    return is_sure ? SHK_REASON_SCORE : SHK_REASON_TIME_LIMIT;
}

#endif
