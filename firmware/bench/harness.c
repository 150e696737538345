/* What `shockable bench` links the core with. Its function is left out of the flash. */
#include "shockable_input.h"

shk_detector bench_detector;
shk_input bench_input;

shk_status bench_start(uint8_t method, int16_t rail_low_uv, int16_t rail_high_uv)
{
    shk_config config = shk_default_config();
    config.method = method;
    config.rail_low_uv = rail_low_uv;
    config.rail_high_uv = rail_high_uv;
    return shk_init(&bench_detector, &config);
}
