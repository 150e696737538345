/* Checks: holds invalid samples, and counts those that are invalid or on a rail. */
#ifndef SHK_CHECKS_H
#define SHK_CHECKS_H

#include "arithmetic.h"

#define SHK_SLEW_LIMIT 12800 /* units a sample, after the filters: 400 uV/ms */

/* Returns the sample, or the last valid one in place of an invalid one (0 before the first). */
SHK_INLINE int32_t shk_checks_step(shk_checks *checks, int32_t microvolts)
{
    if (SHK_RARELY(microvolts <= checks->rail_low_uv || microvolts >= checks->rail_high_uv)) {
        if (microvolts == SHK_INVALID_SAMPLE) {
            checks->invalid++; /* at most 250 */
            if (checks->latest_uv == SHK_INVALID_SAMPLE) {
                checks->lost = true;
            } else {
                checks->held_uv = checks->latest_uv;
            }
            checks->latest_uv = SHK_INVALID_SAMPLE;
            return checks->held_uv;
        }
        checks->saturated++; /* at most 250 */
    }
    checks->latest_uv = (int16_t)microvolts;
    return microvolts;
}

/* Call with each advice: it has weighed any gap that is over. */
SHK_INLINE void shk_checks_renew(shk_checks *checks)
{
    if (checks->latest_uv != SHK_INVALID_SAMPLE) {
        checks->lost = false;
    }
}

/* No result until shk_init. In this order, or an interrupt between the two could start it again. */
SHK_INLINE void shk_checks_silence(volatile shk_state *state)
{
    state->ready = false;
    state->front.checks.started = false;
}

/* Whether the second's mean frequency, by Kuo and Dillman's formula, is over 30 Hz. No rhythm's
 * is: it is hum that is off the notch, as with the wrong mains setting. Both sides are under 2^29. */
SHK_INLINE bool shk_checks_hum(const shk_second *second)
{
    return 4u * second->slope_sum > 3u * second->level_sum;
}

#endif
