/* Pacing: takes pacemaker spikes and both mains frequencies out of the raw signal, ahead of the
 * filters, which would smear a spike into something like a beat. Delays it by 8 samples.
 * Zeroed state is a fresh start. */
#ifndef SHK_PACING_H
#define SHK_PACING_H

#include "arithmetic.h"

#define SHK_SPIKE_LEAST_UV 300
#define SHK_PACING_WARM_UP 17u /* samples, until the window and the hum filter are full */

/* Zeros at 50 and 60 Hz and a gain of 1 at 0 Hz, in 1/1024. A notch would ring at the start. */
#define SHK_HUM_BITS 10
#define SHK_HUM_OUTER 395
#define SHK_HUM_INNER (-294)
#define SHK_HUM_MIDDLE 822

/* How far the signal moves in the outer 12 ms at both ends of the window. */
SHK_INLINE int32_t shk_pacing_flanks(const int16_t window[SHK_PACING_WINDOW])
{
    return shk_abs(window[3] - window[0]) + shk_abs(window[9] - window[12]); /* under 2^17 */
}

/* How far the two middle samples of four bulge from the line between the others, twice over. */
SHK_INLINE int32_t shk_pacing_bulge(const int16_t four[4])
{
    return shk_abs(four[1] + four[2] - four[0] - four[3]); /* under 2^17 */
}

/* A spike stands clear of the samples 12 ms to either side, by more than the signal moves in the
 * 12 ms beyond them. The flanks of a QRS complex are as steep as its tip, so it stays.
 * So do the crests of tones near 28, 56 and 111 Hz, whose flanks come back to where they began:
 * both bulge by at least 0.47 of the clearance. Cutting them would leave a slow beat. */
SHK_INLINE bool shk_pacing_is_spike(const int16_t window[SHK_PACING_WINDOW])
{
    const int32_t before = window[6] - window[3];
    if (shk_abs(before) <= SHK_SPIKE_LEAST_UV) {
        return false;
    }
    const int32_t after = before < 0 ? window[9] - window[6] : window[6] - window[9];
    const int32_t clearance = after < shk_abs(before) ? after : shk_abs(before);
    return clearance > SHK_SPIKE_LEAST_UV &&
           clearance > SHK_SPIKE_LEAST_UV + shk_pacing_flanks(window) &&
           (2 * clearance > 5 * shk_pacing_bulge(window) ||
            2 * clearance > 5 * shk_pacing_bulge(window + 9));
}

/* Call 24 times a second. Hum is far steeper than a heart's signal, so the steps measure it. */
SHK_INLINE void shk_pacing_measure_hum(shk_pacing *pacing)
{
    const int16_t *const window = pacing->recent + pacing->place;
    const int32_t steps = shk_abs(window[0] - window[1]) + shk_abs(window[1] - window[2]);
    pacing->hum = 15u * pacing->hum / 16u + (uint32_t)steps;
}

/* shk_scale_down(size, SHK_HUM_BITS, 15) of a size, in fewer steps. */
SHK_INLINE int32_t shk_pacing_shrink(int32_t size)
{
    const int32_t quotient = size >> SHK_HUM_BITS;
#ifdef SHK_TUNED
    return SHK_RARELY(size >> (SHK_HUM_BITS + 15) != 0) ? INT16_MAX : quotient;
#else
    return quotient > INT16_MAX ? INT16_MAX : quotient; /* the same, in a form that can be proved */
#endif
}

/* Takes and returns +-32767 uV. */
SHK_INLINE int32_t shk_pacing_step(shk_pacing *pacing, int32_t microvolts)
{
    /* The newest sample comes first, which is all the same to the symmetric test. */
    int32_t place = pacing->place - 1;
    if (SHK_RARELY(place < 0)) {
        place = SHK_PACING_WINDOW - 1;
    }
    pacing->place = place;
    int16_t *const window = pacing->recent + place;
    window[0] = (int16_t)microvolts;
    window[SHK_PACING_WINDOW] = (int16_t)microvolts;
    const int32_t kept = shk_pacing_is_spike(window) ? pacing->kept : window[SHK_PACING_WINDOW / 2];
    pacing->kept = kept;

    int32_t *const sums = pacing->hum_sums; /* under 2200 * 2^15 < 2^27 */
    const int32_t outer = SHK_HUM_OUTER * kept;
    const int32_t inner = SHK_HUM_INNER * kept;
    const int32_t sum = sums[0] + outer;
    sums[0] = sums[1] + inner;
    sums[1] = sums[2] + SHK_HUM_MIDDLE * kept;
    sums[2] = sums[3] + inner;
    sums[3] = outer;
    if (sum < 0) {
        return -shk_pacing_shrink(-sum);
    }
    return shk_pacing_shrink(sum);
}

#endif
