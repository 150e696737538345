#include "spectrum.h"

#ifndef SHK_RULES_ONLY

#define TURN 64u /* line n has n / TURN of a wave in each input */
#define SLOWEST_LINE 5u
#define FASTEST_LINE 22u
#define INPUTS_A_MINUTE (24u * 60u)

static const int8_t cosines[TURN] = {
    127,  126,  125,  122,  117,  112,  106,  98,  90,  81,  71,   60,   49,   37,   25,   12,
    0,    -12,  -25,  -37,  -49,  -60,  -71,  -81, -90, -98, -106, -112, -117, -122, -125, -126,
    -127, -126, -125, -122, -117, -112, -106, -98, -90, -81, -71,  -60,  -49,  -37,  -25,  -12,
    0,    12,   25,   37,   49,   60,   71,   81,  90,  98,  106,  112,  117,  122,  125,  126,
};

/* Keeps the autocorrelation, in which old products fade. */
void shk_spectrum_add(shk_spectrum *spectrum, int32_t input)
{
    input %= 128; /* changes nothing, but shows the proof that it is a byte */
    int8_t newer = (int8_t)input;
    SHK_UNROLL
    for (uint32_t i = 0; i < SHK_SPECTRUM_LAGS; i++) {
        const int8_t older = spectrum->inputs[i];
        const int32_t sum = spectrum->products[i]; /* at most 128 * 2^14 */
        spectrum->products[i] =
            (SHK_SPECTRUM_MEMORY - 1) * sum / SHK_SPECTRUM_MEMORY + input * older;
        spectrum->inputs[i] = newer;
        newer = older;
    }
}

/* The power at each line is the autocorrelation's cosine transform (Blackman and Tukey). */
uint16_t shk_spectrum_rate(const shk_spectrum *spectrum)
{
    int32_t most = INT32_MIN;
    uint32_t strongest = 0;
    for (uint32_t line = SLOWEST_LINE; line <= FASTEST_LINE; line++) {
        int32_t power = 0; /* at most 8 * 2^21 * 127 */
        uint32_t angle = 0;
        SHK_UNROLL
        for (uint32_t i = 0; i < SHK_SPECTRUM_LAGS; i++) {
            angle = (angle + line) % TURN;
            power += spectrum->products[i] * cosines[angle];
        }
        if (power > most) {
            most = power;
            strongest = line;
        }
    }
    return (uint16_t)(strongest * INPUTS_A_MINUTE / TURN);
}

#endif
