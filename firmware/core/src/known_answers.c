#include "known_answers.h"

#ifdef SHK_KNOWN_ANSWERS

#include <stddef.h>

#include "bytes.h"
#include "counts.h"
#include "division.h"
#include "filters.h"
#include "front.h"
#include "kernel.h"

/* tests/device/test_known_answers.py says what these must be after a change to a stage. */
#define SAMPLE_ANSWER 0x9FBBE562u
#define COUNTS_ANSWER 0xAD66A49Fu
#define KERNEL_ANSWER 0x6440A903u

#define SEED 1u
#define SAMPLES 96u
#define SHORT_SECOND 20u
#define LAYERS 32u

/* Jenkins's one-at-a-time hash. It wraps on purpose. The inputs are drawn from it too, so one wrong
 * bit changes all that follows. */
SHK_OUT_OF_LINE static uint32_t stir(uint32_t hash, const void *memory, size_t size)
{
    const uint8_t *byte = memory;
    do {
        hash += *byte++;
        hash += hash << 10;
        hash ^= hash >> 6;
    } while (--size > 0u);
    return hash;
}

/* Evenly from -2^(bits - 1) to 2^(bits - 1) - 1. */
SHK_INLINE int32_t draw(uint32_t hash, uint32_t bits)
{
    return (int32_t)(hash >> (32u - bits)) - (int32_t)(1u << (bits - 1u));
}

/* A whole shk_front would take too much stack. This is all that the assembly reaches at phase 3. */
#ifdef SHK_TUNED
#define UNREAD_BYTES                                                                               \
    (offsetof(shk_front, magnitudes) - offsetof(shk_front, waves) - sizeof(shk_waves))
typedef struct {
    shk_filters filters;
    shk_bandpass bandpass;
    /* cppcheck-suppress unusedStructMember */
    shk_shape shape;
    uint32_t phase;
    shk_waves waves;
    /* cppcheck-suppress unusedStructMember */
    uint8_t unread[UNREAD_BYTES];
    uint16_t magnitudes[4];
} short_front;
#define STEP(front, microvolts) shk_sample_tuned(&(front).filters, microvolts)
#else
typedef shk_front short_front;
#define STEP(front, microvolts) shk_sample_step(&(front), microvolts)
#endif

/* Noise, with a jolt to each filter that grows until they all saturate both ways, and with
 * earlier peaks of any height and age. */
SHK_OUT_OF_LINE static uint32_t sample_answer(void)
{
    short_front front;
    SHK_CLEAR(front);
    shk_filters_start(&front.filters, 50);
    front.phase = 3;
    uint32_t hash = SEED;
    for (uint32_t i = 0; i < SAMPLES; i++) {
        const int32_t jolt = draw(hash, 27u + i / 32u * 2u);
        front.filters.lowpass_sum[0] = jolt;
        front.filters.notch_sum[0] = jolt;
        front.bandpass.older = -jolt / 64;
        const int32_t height = (int32_t)(hash & 0x1FFFFu);
        front.waves.threshold[SHK_POSITIVE] = height;
        front.waves.threshold[SHK_NEGATIVE] = -height;
        front.waves.kept[i % 2u].height = 2 * height;
        front.waves.kept[i % 2u].time = -(int32_t)(i % 32u);
        hash += (uint32_t)STEP(front, draw(hash << 8, 12));
        hash = stir(hash, &front.filters,
                    offsetof(short_front, phase) - offsetof(short_front, filters));
        hash += front.magnitudes[3];
    }
    return hash;
}

#ifdef SHK_KNOWN_COUNTS
SHK_OUT_OF_LINE static uint32_t counts_answer(void)
{
    uint16_t magnitudes[SHORT_SECOND];
    shk_second second;
    uint32_t hash = SEED;
    SHK_CLEAR(second);
    for (uint32_t i = 0; i < 16u * SHORT_SECOND; i++) {
        hash = stir(hash, &i, 1);
        magnitudes[i % SHORT_SECOND] = (uint16_t)(hash >> (16u + i / SHORT_SECOND));
        if (i % SHORT_SECOND == SHORT_SECOND - 1u) {
            shk_counts_measure_some(magnitudes, SHORT_SECOND, &second);
            hash += second.largest;
            hash = stir(hash, &second.count1, 3);
        }
    }
    return hash;
}
#endif

#ifndef SHK_RULES_ONLY
/* Layers of every kind, 16 inputs to 2 or 4 outputs and 8 to 6 or 8. Half of the inputs are
 * 0. The division that feeds the network is tried with them. */
SHK_OUT_OF_LINE static uint32_t kernel_answer(void)
{
    struct {
        int32_t biases[8];
        int8_t weights[64];
        uint8_t inputs[16];
    } made;
    shk_layer layer;
    layer.weights = made.weights;
    layer.biases = made.biases;
    uint32_t hash = SEED;
    for (uint32_t number = 0; number < LAYERS; number++) {
        layer.kind = number % 4u;
        layer.inputs = 16u - (number & 8u);
        layer.outputs = 2u + (number & 12u) / 2u;
        for (uint32_t i = 0; i < sizeof made.weights; i++) {
            hash = stir(hash, &i, 1);
            made.weights[i] = (int8_t)draw(hash, 8u - layer.kind / SHK_LAYER_DENSE);
            made.inputs[i / 4u] = (uint8_t)((hash & 1u) != 0u ? hash >> 8 : 0u);
            made.biases[i / 8u] = draw(hash << 8, 17);
        }
        uint8_t *const outputs = (uint8_t *)made.biases; /* each is read before it is lost */
        shk_kernel_layer(&layer, made.inputs, outputs);
        hash = stir(hash, outputs, layer.outputs);
        hash += shk_divide_to_byte(hash >> 2, 0x400001u);
    }
    return hash;
}
#endif

bool shk_known_answers_hold(void)
{
    uint32_t wrong = sample_answer() ^ SAMPLE_ANSWER;
#ifdef SHK_KNOWN_COUNTS
    wrong |= counts_answer() ^ COUNTS_ANSWER;
#endif
#ifndef SHK_RULES_ONLY
    wrong |= kernel_answer() ^ KERNEL_ANSWER;
#endif
    return wrong == 0u;
}

#endif
