/* Prints, for each shk_model on standard input, whether shk_init takes it. One that it takes is
 * run, so that the sanitizers see every access. */
#include "check.h"
#include "shockable_model.h"

int main(void)
{
    static shk_model model;
    static shk_detector detector;
    shk_config config = shk_default_config();
    config.model = &model;
    while (fread(&model, sizeof model, 1, stdin) == 1) {
        const shk_status status = shk_init(&detector, &config);
        for (int i = 0; i < 2 * SHK_SAMPLE_RATE_HZ; i++) {
            shk_result result;
            (void)shk_push(&detector, triangle(i, 1000), &result);
        }
        printf("%d\n", status == SHK_OK);
    }
    return EXIT_SUCCESS;
}
