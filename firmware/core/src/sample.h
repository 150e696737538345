/* The work that every sample costs: the filters, the band-pass and the running measurements.
 * sample.c defines it; sample_m0.c and sample_dsp.c are the same in assembly, bit for bit. */
#ifndef SHK_SAMPLE_H
#define SHK_SAMPLE_H

#include "checks.h"

SHK_INLINE void shk_sample_measure(shk_shape *shape, int32_t level, int32_t slope)
{
    const int32_t steepness = shk_abs(slope);
    shape->level = level;
    shape->slope = slope;
    shape->lowest = level < shape->lowest ? level : shape->lowest;
    shape->highest = level > shape->highest ? level : shape->highest;
    shape->level_sum += (uint32_t)shk_abs(level); /* under 250 * 2^18 */
    shape->slope_sum += (uint32_t)steepness;      /* under 250 * 2^19 */
    shape->steep += steepness > SHK_SLEW_LIMIT;   /* at most 250 */
}

/* Takes +-32767 uV. Returns the previous filtered sample if it was a peak, or else 0. To save
 * a call, a peak that is no higher than a recent one of its polarity gives 0 too. */
#ifdef SHK_TUNED
/* Reaches the rest of the front end from its filters: see sample_layout.h. */
int32_t shk_sample_tuned(shk_filters *filters, int32_t microvolts);

SHK_INLINE int32_t shk_sample_step(shk_front *front, int32_t microvolts)
{
    return shk_sample_tuned(&front->filters, microvolts);
}
#else
int32_t shk_sample_step(shk_front *front, int32_t microvolts);
#endif

#endif
