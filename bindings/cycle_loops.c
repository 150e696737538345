#include <stddef.h>

#include "shockable_input.h"

#include "cycle_loops.h"

size_t batch_convert(shk_input *input, const int32_t *raw, size_t length, int16_t *samples)
{
    size_t written = 0;
    for (size_t i = 0; i < length; i++) {
        shk_input_put(input, raw[i]);
        while (shk_input_get(input, &samples[written])) {
            written++;
        }
    }
    return written;
}

void batch_stands(shk_detector *detector, const int16_t *samples, size_t length, bool *stands)
{
    shk_result result;
    for (size_t i = 0; i < length; i++) {
        (void)shk_push(detector, samples[i], &result);
        stands[i] = shk_shock_stands(detector);
    }
}
