#include "beats.h"

#ifndef SHK_RULES_ONLY

#include "checks.h"

#define SECOND ((uint32_t)SHK_SAMPLE_RATE_HZ)
#define SHORTEST 64u /* samples from beat to beat: 234 a minute */
#define LONGEST 2500u
#define MOST_AVERAGED 4u
#define STEPS 8u /* of the mean interval, in a sample */

static uint16_t at_most(uint32_t value, uint32_t limit)
{
    return (uint16_t)(value < limit ? value : limit);
}

/* A plain mean of the first four intervals; each later one replaces a quarter of it. */
SHK_OUT_OF_LINE static void add_beat(shk_beats *beats, uint32_t interval)
{
    const uint32_t count = at_most(beats->seen, MOST_AVERAGED);
    if (count > 0u) {
        const uint32_t sum = beats->interval * (count - 1u) + STEPS * interval; /* under 2^20 */
        beats->interval = at_most(sum / count, STEPS * LONGEST);
    }
    beats->seen = (uint8_t)(count + 1u);
}

void shk_beats_find(shk_beats *beats, const uint16_t magnitudes[SHK_SAMPLE_RATE_HZ],
                    const shk_second *second)
{
    const uint16_t faded = (uint16_t)(3u * beats->height / 4u);
    beats->height = second->largest > faded ? second->largest : faded;
    const uint32_t threshold =
        second->amplitude_uv < second->asystole_uv ? UINT16_MAX : beats->height / 2u;

    /* Times count from LONGEST samples before this second, so that none is negative. */
    uint32_t last = beats->seen == 0u ? 0u : LONGEST - at_most(beats->quiet, LONGEST);
    const uint32_t first = last + SHORTEST > LONGEST ? last + SHORTEST - LONGEST : 0u;
    for (uint32_t i = first; i < SECOND; i++) {
        if (SHK_RARELY(magnitudes[i] > threshold)) {
            const uint32_t now = LONGEST + i;
            add_beat(beats, now - last); /* at least SHORTEST */
            last = now;
            i += SHORTEST - 1u;
        }
    }
    beats->quiet = at_most(LONGEST + SECOND - last, LONGEST);
}

uint16_t shk_beats_rate(const shk_beats *beats)
{
    const uint32_t mean = beats->interval;
    if (mean < STEPS * SHORTEST) {
        return 0; /* there is none yet */
    }
    const uint32_t quiet = STEPS * beats->quiet;
    const uint32_t interval = quiet > mean ? quiet : mean;
    return (uint16_t)((60u * SECOND * STEPS + interval / 2u) / interval);
}

#endif
