/* Checks: holds invalid samples, and counts those that are invalid or on a rail. */
#ifndef SHK_CHECKS_H
#define SHK_CHECKS_H

#include "arithmetic.h"

#define SHK_SLEW_LIMIT 12800 /* units a sample, after the filters: 400 uV/ms */
#define SHK_HELD_MARGIN 3u   /* samples: the errors of a few do not average out */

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

/* Whether the second may hold nothing but hum, of which `size` is a measure under 17 * 2^18.
 * Hum that is off the notch has a mean frequency over 30 Hz, by Kuo and Dillman's formula, which no
 * rhythm has. Hum that the filters do remove still leaves the errors of its held and clipped
 * samples, and those can recur as slowly as a heart. */
SHK_INLINE bool shk_checks_hum(const shk_second *second, uint32_t held, uint32_t size)
{
    return 4u * second->slope_sum > 3u * second->level_sum || /* both under 2^29 */
           (held > 0u && (held + SHK_HELD_MARGIN) * size > second->level_sum);
}

#endif
