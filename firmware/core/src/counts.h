/* Counts: how one second of band-pass output is spread between its mean and its maximum. */
#ifndef SHK_COUNTS_H
#define SHK_COUNTS_H

#include "arithmetic.h"

/* Fills count1, count2 and count3. Nothing is rounded: each comparison is exact. */
void shk_counts_measure(const uint16_t magnitudes[SHK_SAMPLE_RATE_HZ], shk_second *second);

#if defined(SHK_DSP) || defined(SHK_TEST_KNOWN_ANSWERS)
#define SHK_KNOWN_COUNTS
/* The same on a shorter second, a multiple of 10 samples, for the known answers. */
void shk_counts_measure_some(const uint16_t magnitudes[], uint32_t length, shk_second *second);
#endif

#endif
