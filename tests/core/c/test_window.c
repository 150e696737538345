/* The window's newest seconds can be scored alone, wherever they lie in it. */
#include <string.h>

#include "check.h"
#include "window.h"

static uint8_t mean_of_newest(const shk_window *window, uint32_t newest)
{
    static shk_net net;
    const shk_config config = shk_default_config();
    const shk_description *const description = shk_model_description(config.model);
    (void)shk_window_score(window, newest, &net, &config);
    CHECK(net.features[2u * description->layers[description->convolutions].frame] == net.features[0]);
    return net.features[0];
}

int main(void)
{
    static shk_window window;
    static shk_net net;
    static const uint8_t of_all[] = {11, 17, 22, 28, 39, 50};
    for (unsigned second = 0; second < sizeof of_all; second++) {
        const uint8_t value = (uint8_t)(11u * second + 11u);
        uint8_t measures[SHK_MEASURES];
        memset(measures, value, sizeof measures);
        memset(&net.frames, value, sizeof net.frames);
        shk_window_add(&window, &net, shk_model_description(&shk_default_model), measures, 0);
        CHECK(mean_of_newest(&window, 1) == value);
        CHECK(mean_of_newest(&window, 2) == (second == 0u ? value : value - 5));
        CHECK(mean_of_newest(&window, SHK_WINDOW_SECONDS) == of_all[second]);
    }
    return EXIT_SUCCESS;
}
