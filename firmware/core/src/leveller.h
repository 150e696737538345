/* Leveller: resamples the filtered signal to the network's 96 Hz, and squeezes it into 8 bits
 * relative to its own recent size, so that the network sees shape and never gain. */
#ifndef SHK_LEVELLER_H
#define SHK_LEVELLER_H

#include "division.h"
#include "model.h"

#define SHK_LEVELLER_MEMORY 64 /* outputs: two thirds of a second */
#define SHK_LEVELLER_FLOOR (8 * SHK_UNITS_PER_UV)

/* On zeroed state. */
SHK_INLINE void shk_leveller_start(shk_leveller *leveller)
{
    leveller->clock = SHK_SAMPLE_RATE_HZ - SHK_NET_RATE_HZ;
}

/* Takes the filtered sample and the step that led to it. Returns true, 96 times a second, when
 * leveller->output is new: 127.5 x / (|x| + twice the mean of |x| + floor), from -127 to 127. */
SHK_INLINE bool shk_leveller_step(shk_leveller *leveller, const shk_shape *shape)
{
    const uint32_t clock = leveller->clock + SHK_NET_RATE_HZ;
    if (clock < SHK_SAMPLE_RATE_HZ) {
        leveller->clock = clock;
        return false;
    }
    leveller->clock = clock - SHK_SAMPLE_RATE_HZ; /* how late this sample is, 0 to 95 */

    /* 21 / 2048 stands for 1 / 96. The product is under 2^19 * 95 * 21 < 2^30. */
    const int32_t value = shape->level - shape->slope * ((int32_t)leveller->clock * 21) / 2048;
    const int32_t size = shk_abs(value); /* lies between two samples, so under 2^18 */

    /* A plain mean until the memory is full. It never leaves the range of 64 * size; each update
     * is one expression, or the proof could not see that. */
    const int32_t mean = leveller->mean;
    if (SHK_RARELY(leveller->seen < SHK_LEVELLER_MEMORY)) {
        leveller->seen++;
        leveller->mean = mean + shk_divide(64 * size - mean, leveller->seen);
    } else {
        leveller->mean = mean + (64 * size - mean) / SHK_LEVELLER_MEMORY;
    }

    const uint32_t whole = (uint32_t)size + (uint32_t)leveller->mean / 32u + SHK_LEVELLER_FLOOR;
    const int32_t squeezed =
        (int32_t)((shk_divide_to_byte(255u * (uint32_t)size, whole) + 1u) / 2u);
    leveller->output = value < 0 ? -squeezed : squeezed;
    return true;
}

/* Whether the new output is the second, the sixth and so on: each takes 2 off the clock modulo 8.
 */
SHK_INLINE bool shk_leveller_is_fourth(const shk_leveller *leveller)
{
    return leveller->clock % 8u == 6u;
}

#endif
