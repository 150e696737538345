/* The front end that every method shares: runs the stages on each sample, and sums up each second.
 *
 * For each sample: shk_front_settle until checks.started, then shk_checks_step, shk_front_step
 * and shk_front_tick. */
#ifndef SHK_FRONT_H
#define SHK_FRONT_H

#include "checks.h"
#include "sample.h"
#include "waves.h"

/* On zeroed state. */
void shk_front_start(shk_front *front, const shk_config *config);

/* If the sample is valid, settles the filters on it and sets checks.started. */
void shk_front_settle(shk_front *front, int16_t microvolts);

/* Fills front->second and begins the next. */
void shk_front_end_second(shk_front *front);

/* Takes +-32767 uV, and leaves the filtered sample in front->shape.level. Returns what became of
 * the sample before it, if that was a peak. */
SHK_INLINE shk_peak_fate shk_front_step(shk_front *front, int32_t microvolts)
{
    const int32_t peak = shk_sample_step(front, microvolts);
    return peak == 0 ? SHK_PEAK_NONE : shk_waves_take_peak(&front->waves, peak, front->phase);
}

/* Returns true when the sample ended a second, which is then in front->second. */
SHK_INLINE bool shk_front_tick(shk_front *front)
{
    if (!SHK_RARELY(front->phase >= SHK_SAMPLE_RATE_HZ - 1)) {
        front->phase++;
        return false;
    }
    shk_front_end_second(front);
    return true;
}

#endif
