/* The input stage: from a converter's own rate and range to the samples that shk_push takes.
 * It is separate from the detector, and a program that does not call it does not link it.
 *
 *     shk_input_put(&input, microvolts);
 *     while (shk_input_get(&input, &sample))
 *         if (shk_push(&detector, sample, &result)) ...
 *
 * It gives a saturated sample as +-32767, so leave the detector's rails at their defaults. */
#ifndef SHOCKABLE_INPUT_H
#define SHOCKABLE_INPUT_H

#include "shockable.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Put this in place of a sample that is missing. */
#define SHK_INPUT_INVALID INT32_MIN

#define SHK_INPUT_TAPS 32

/* All of an input stage's memory. Its fields are private and change between releases. */
typedef struct {
    uint8_t stretch; /* input samples to a lobe of the filter: 1, 2 or 4; 0 until shk_input_init */
    uint8_t step; /* entries of the filter's table to an input sample */
    uint8_t place; /* of the newest sample in `recent` */
    uint8_t outside; /* samples in a row that were invalid or out of range */
    uint8_t pending; /* the worst fault that no output has reported yet */
    int16_t rate_hz;
    int16_t late; /* the next output is due by this many 250ths of an input sample */
    int16_t drift; /* what the offset has yet to move, in 1/4096 uV */
    int32_t offset_uv;
    int32_t rail_low_uv;
    int32_t rail_high_uv;
    uint32_t faults; /* two bits for each recent sample, the newest lowest */
    int16_t recent[2 * SHK_INPUT_TAPS]; /* each sample twice, so that no window wraps */
} shk_input;

/* For 125, 128, 200, 250, 256, 500, 512 or 1000 samples a second. A sample at or beyond a rail is
 * saturated. After SHK_BAD_CONFIG, and on zeroed memory, the stage gives no samples. */
shk_status shk_input_init(shk_input *input, unsigned rate_hz, int32_t rail_low_uv,
                          int32_t rail_high_uv);

/* Takes the converter's next sample, with its electrode offset. Call shk_input_get until it
 * returns false before the next: samples left waiting are lost, and the one after is invalid. */
void shk_input_put(shk_input *input, int32_t microvolts);

/* Returns true and fills `sample` while one at 250 Hz is due: up to twice after a put. */
bool shk_input_get(shk_input *input, int16_t *sample);

#ifdef __cplusplus
}
#endif

#endif
