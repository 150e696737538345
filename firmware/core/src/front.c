#include "front.h"

#include "counts.h"
#include "filters.h"

static void begin_second(shk_front *front)
{
    front->phase = 0;
    front->checks.invalid = 0;
    front->checks.saturated = 0;
    front->shape.steep = 0;
    front->shape.lowest = front->shape.level;
    front->shape.highest = front->shape.level;
    front->shape.level_sum = 0;
    front->shape.slope_sum = 0;
}

void shk_front_start(shk_front *front, const shk_config *config)
{
    front->checks.rail_low_uv = config->rail_low_uv;
    front->checks.rail_high_uv = config->rail_high_uv;
    shk_filters_start(&front->filters, config->mains_hz);
    shk_waves_restart(&front->waves);
    begin_second(front);
}

void shk_front_settle(shk_front *front, int16_t microvolts)
{
    if (microvolts != SHK_INVALID_SAMPLE) {
        front->checks.started = true;
        shk_filters_settle(&front->filters, microvolts);
    }
}

void shk_front_end_second(shk_front *front)
{
    shk_second *const second = &front->second;
    const shk_shape *const shape = &front->shape;
    second->held = (uint16_t)(second->invalid + front->checks.invalid + front->checks.saturated);
    second->invalid = front->checks.invalid;
    second->saturated = front->checks.saturated;
    second->steep = (uint8_t)shape->steep;
    second->level_sum = shape->level_sum;
    second->slope_sum = shape->slope_sum;
    /* Under 2^19 units, which is 2^16 uV. */
    second->amplitude_uv = (uint16_t)((shape->highest - shape->lowest) / SHK_UNITS_PER_UV);
    second->half_waves = shk_waves_end_second(&front->waves);
    shk_counts_measure(front->magnitudes, second);
    begin_second(front);
}
