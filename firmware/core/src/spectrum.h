/* Spectrum: the strongest frequency of the levelled signal, which is the rate beside a shock.
 * Counting waves would miss the small ones of fibrillation. Zeroed state is a fresh start. */
#ifndef SHK_SPECTRUM_H
#define SHK_SPECTRUM_H

#include "arithmetic.h"

#define SHK_SPECTRUM_MEMORY 128 /* inputs: 5.3 s */

/* Takes -127 to 127, 24 times a second. */
void shk_spectrum_add(shk_spectrum *spectrum, int32_t input);

/* Waves a minute, from 112 to 495 in steps of 22.5. */
uint16_t shk_spectrum_rate(const shk_spectrum *spectrum);

#endif
