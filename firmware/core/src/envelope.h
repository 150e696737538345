/* Envelope: how steep the signal is before the 30 Hz low-pass, where a narrow QRS complex still
 * stands out. It is the network's second input, for a model that asks for it. Starts zeroed. */
#ifndef SHK_ENVELOPE_H
#define SHK_ENVELOPE_H

#include "division.h"

#define SHK_ENVELOPE_MEMORY 32 /* frames: two thirds of a second */
#define SHK_ENVELOPE_FLOOR (8 * SHK_UNITS_PER_UV)

/* Takes every high-passed sample, under 2^20. */
SHK_INLINE void shk_envelope_step(shk_envelope *envelope, int32_t highpass)
{
    const int32_t change = shk_abs(highpass - envelope->older);
    envelope->older = envelope->latest;
    envelope->latest = highpass;
    if (change > envelope->peak) {
        envelope->peak = change;
    }
}

/* 256 x / (x + scale + floor), from 0 to 255, for x under 2^21. */
SHK_INLINE uint8_t shk_envelope_squeeze(int32_t peak, uint32_t scale)
{
    return (uint8_t)shk_divide_to_byte(256u * (uint32_t)peak,
                                       (uint32_t)peak + scale + SHK_ENVELOPE_FLOOR);
}

/* Ends a frame, 48 times a second. The output is its peak against twice the mean peak, and against
 * the signal's mean size, of which `level_mean` is 64 times. */
SHK_INLINE void shk_envelope_frame(shk_envelope *envelope, int32_t level_mean)
{
    const int32_t peak = envelope->peak;
    const int32_t mean = envelope->mean;
    envelope->peak = 0;
    /* One expression, or the proof could not see that the mean stays in range. */
    envelope->mean = mean + (32 * peak - mean) / SHK_ENVELOPE_MEMORY;
    envelope->output[0] = shk_envelope_squeeze(peak, (uint32_t)envelope->mean / 16u);
    envelope->output[1] = shk_envelope_squeeze(peak, (uint32_t)level_mean / 64u);
}

#endif
