/* Where the assembly forms of shk_sample_step find each field. A change of layout fails to compile. */
#ifndef SHK_SAMPLE_LAYOUT_H
#define SHK_SAMPLE_LAYOUT_H

#include <stddef.h>

#include "shockable.h"

/* Bytes from shape.slope_sum, which is SLOPE_SUM from the filters. */
#define SLOPE_SUM 52
#define LOWEST 4
#define HIGHEST 8
#define LEVEL_SUM 12
#define STEEP 16
#define PHASE 20
#define THRESHOLDS 24
#define KEPT 32
#define FROM_FILTERS(field) (offsetof(shk_front, field) - offsetof(shk_front, filters))
#define MAGNITUDES (FROM_FILTERS(magnitudes) - SLOPE_SUM)

#define AT(field, offset) (FROM_FILTERS(field) == (offset))
typedef char sample_layout_is_as_assumed[
    AT(filters.baseline, 0) && AT(filters.highpass, 8) && AT(filters.lowpass_sum, 12) &&
    AT(filters.lowpass, 20) && AT(filters.notch_sum, 24) && AT(filters.notch_tuning, 32) &&
    AT(bandpass.older, 36) && AT(bandpass.latest, 40) && AT(shape.level, 44) &&
    AT(shape.slope, 48) && AT(shape.slope_sum, SLOPE_SUM) && AT(shape.lowest, SLOPE_SUM + LOWEST) &&
    AT(shape.highest, SLOPE_SUM + HIGHEST) && AT(shape.level_sum, SLOPE_SUM + LEVEL_SUM) &&
    AT(shape.steep, SLOPE_SUM + STEEP) && AT(phase, SLOPE_SUM + PHASE) &&
    AT(waves.threshold, SLOPE_SUM + THRESHOLDS) && AT(waves.kept[0].height, SLOPE_SUM + KEPT) &&
    AT(waves.kept[1].time, SLOPE_SUM + KEPT + 12) ? 1 : -1];

#endif
