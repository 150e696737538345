/* Spectrum: the strongest frequency of the levelled signal, which is the rate beside a shock.
 * Counting waves would miss the small ones of fibrillation. Zeroed state is a fresh start. */
#ifndef SHK_SPECTRUM_H
#define SHK_SPECTRUM_H

#include "arithmetic.h"

#define SHK_SPECTRUM_MEMORY 64 /* inputs: 2.7 s */

/* Takes -127 to 127, 24 times a second. */
void shk_spectrum_add(shk_spectrum *spectrum, int32_t input);

/* Waves a minute, from 90 to 540 in steps of 22.5. */
uint16_t shk_spectrum_rate(const shk_spectrum *spectrum);

#endif
