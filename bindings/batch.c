#include <stddef.h>

#include "shockable_probe.h"

#include "batch.h"

size_t batch_monitor(shk_detector *detector, const int16_t *samples, size_t length, batch_row *rows,
                     size_t capacity)
{
    size_t written = 0;
    for (size_t pushed = 0; pushed < length && written < capacity;) {
        if (shk_push(detector, samples[pushed++], &rows[written].result)) {
            rows[written++].end = (int64_t)pushed;
        }
    }
    return written;
}

void batch_strips(shk_detector *detector, const int16_t *strips, size_t count, size_t length,
                  batch_row *rows)
{
    for (size_t i = 0; i < count; i++) {
        shk_reset(detector);
        if (batch_monitor(detector, strips + i * length, length, &rows[i], 1) == 0) {
            rows[i].end = (int64_t)length;
            (void)shk_conclude(detector, &rows[i].result);
        }
    }
}

size_t batch_trace(shk_detector *detector, const int16_t *samples, size_t length, unsigned stage,
                   uint8_t *widths, int32_t *values, size_t capacity)
{
    shk_result result;
    size_t pushed = 0;
    for (size_t used = 0; pushed < length && used + SHK_PROBE_VALUES <= capacity; pushed++) {
        (void)shk_push(detector, samples[pushed], &result);
        widths[pushed] = (uint8_t)shk_probe(detector, stage, values + used);
        used += widths[pushed];
    }
    return pushed;
}

void batch_trace_strips(shk_detector *detector, const int16_t *strips, size_t count, size_t length,
                        size_t traced, const unsigned *stages, const size_t *each, int32_t *values)
{
    shk_result result;
    int32_t given[SHK_PROBE_VALUES];
    int32_t *next[SHK_PROBE_STAGES];
    int32_t *end[SHK_PROBE_STAGES];
    for (size_t strip = 0; strip < count; strip++) {
        for (size_t k = 0; k < traced; k++) {
            next[k] = values;
            end[k] = values += each[k];
        }
        shk_reset(detector);
        for (size_t i = 0; i < length; i++) {
            (void)shk_push(detector, strips[strip * length + i], &result);
            for (size_t k = 0; k < traced; k++) {
                const unsigned width = shk_probe(detector, stages[k], given);
                for (unsigned j = 0; j < width && next[k] < end[k]; j++) {
                    *next[k]++ = given[j];
                }
            }
        }
    }
}

void batch_hash(shk_detector *detector, const int16_t *samples, size_t length, uint32_t *hashes)
{
    shk_result result;
    for (size_t i = 0; i < length; i++) {
        (void)shk_push(detector, samples[i], &result);
        shk_probe_hash(detector, hashes);
    }
}
