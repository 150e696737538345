#include "sample.h"

#ifndef SHK_TUNED

#include "bandpass.h"
#include "filters.h"
#include "waves.h"

int32_t shk_sample_step(shk_front *front, int32_t microvolts)
{
    const int32_t previous = front->shape.level;
    const int32_t previous_slope = front->shape.slope;
    const int32_t level = shk_filters_step(&front->filters, microvolts);
    const int32_t slope = level - previous;
    shk_sample_measure(&front->shape, level, slope);
    front->magnitudes[front->phase] = shk_bandpass_step(&front->bandpass, slope + previous_slope);
    if (!shk_waves_is_peak(&front->waves, previous_slope, previous, slope)) {
        return 0;
    }
    const shk_peak *const kept = &front->waves.kept[previous < 0 ? SHK_NEGATIVE : SHK_POSITIVE];
    const bool is_recent = (int32_t)front->phase - kept->time < SHK_SAME_PEAK_SAMPLES;
    return is_recent && shk_abs(previous) <= kept->height ? 0 : previous;
}

#endif
