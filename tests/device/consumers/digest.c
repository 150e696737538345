/* Takes int16 samples from standard input. Writes, as int32, each result's fields and at the end
 * each stage's hash. It needs only read and write, so it also runs with no C library. */
#include <stddef.h>

#include "shockable.h"
#ifndef SHOCKABLE_PROBE_H /* the one-file core's header has it already */
#include "shockable_probe.h"
#endif

ptrdiff_t read(int file, void *bytes, size_t count);
ptrdiff_t write(int file, const void *bytes, size_t count);

int main(void)
{
    static shk_detector detector;
    static uint32_t hashes[SHK_PROBE_STAGES];
    const shk_config config = shk_default_config();
    if (shk_init(&detector, &config) != SHK_OK) {
        return 1;
    }
    int16_t sample;
    while (read(0, &sample, sizeof sample) == (ptrdiff_t)sizeof sample) {
        shk_result r;
        if (shk_push(&detector, sample, &r)) {
            const int32_t fields[] = {r.advice, r.reason, r.score,    r.count1,
                                      r.count2, r.count3, r.rate_bpm, r.amplitude_uv};
            (void)write(1, fields, sizeof fields);
        }
        shk_probe_hash(&detector, hashes);
    }
    return write(1, hashes, sizeof hashes) != (ptrdiff_t)sizeof hashes;
}
