#include "model.h"

#ifndef SHK_RULES_ONLY

#include <stddef.h>

#define CRC_POLYNOMIAL 0xEDB88320u

#define PAIR(number) {((number) + 65536L) % 256, ((number) + 65536L) / 256 % 256}
#define SURE PAIR(2048), PAIR(2560), PAIR(3072), PAIR(3072), PAIR(3072), PAIR(2560), PAIR(1536)

typedef char description_has_no_padding[sizeof(shk_description) == 100u ? 1 : -1];

const shk_description shk_format_1 = {
    5,
    0,
    {0, 0},
    {
        {16, 8, 1, 16, 0, 0, PAIR(0)},
        {4, 12, 8, 32, 4, 8, PAIR(128)},
        {4, 16, 12, 48, 12, 20, PAIR(512)},
        {4, 24, 16, 64, 24, 36, PAIR(1280)},
        {4, 24, 24, 96, 40, 60, PAIR(2816)},
        {3, 16, 24, 56, 64, 84, PAIR(5120)},
        {1, 1, 16, 16, 82, 100, PAIR(6016)},
    },
    {PAIR(1536), SURE, SURE, PAIR(0), PAIR(4096), PAIR(2560), PAIR(-2560), PAIR(0)},
};

int32_t shk_threshold(const shk_description *description, uint32_t which)
{
    const uint8_t *const pair = description->thresholds[which];
    return pair[0] + 256 * ((int32_t)(pair[1] ^ 128u) - 128);
}

static bool thresholds_fit(const shk_description *description)
{
    for (uint32_t which = 0; which < SHK_THRESHOLD_WITHDRAW; which++) {
        if (shk_threshold(description, which) < (which == SHK_THRESHOLD_LEAST_MEAN ? 0 : 1)) {
            return false;
        }
    }
    return shk_threshold(description, SHK_THRESHOLD_SCORE_LIMIT) <= SHK_MOST_SCORE_LIMIT;
}

/* Returns how many bytes of the model's weights it takes with its layers, or 0 to refuse it. */
static uint32_t described_bytes(const shk_description *description)
{
    const uint32_t hidden = description->convolutions;
    if (hidden < SHK_LEAST_CONVOLUTIONS || hidden > SHK_MOST_CONVOLUTIONS ||
        (description->envelope / 2u | description->reserved[0] | description->reserved[1]) != 0u ||
        !thresholds_fit(description)) {
        return 0;
    }
    uint32_t frame = 1;
    uint32_t start = 0;
    uint32_t biases = 0;
    uint32_t weights = sizeof *description;
    for (uint32_t number = 0; number < hidden + 2u; number++) {
        const shk_layer_description *const layer = &description->layers[number];
        const uint32_t taps = layer->taps;
        const uint32_t held = (taps * frame + 7u) & ~7u;
        const uint32_t inputs = number == hidden ? 2u * frame + SHK_MEASURES : held;
        const uint32_t outputs = shk_layer_outputs(layer);
        const bool suits_its_kind = number < hidden    ? taps >= 2u
                                    : number == hidden ? taps == SHK_NET_RATE_HZ >> hidden
                                                       : taps * layer->channels == 1u;
        if (!suits_its_kind || outputs == 0u || outputs > SHK_MOST_OUTPUTS ||
            inputs > SHK_MOST_INPUTS || start > SHK_NET_FRAME_BYTES || layer->frame != frame ||
            layer->inputs != inputs || 4u * layer->start != start || layer->biases != biases ||
            layer->weights[0] + 256u * layer->weights[1] != weights) {
            return 0;
        }
        /* The envelope takes the place of padding if there is enough. */
        const uint32_t envelope = number == 0u ? SHK_ENVELOPE_BYTES * description->envelope : 0u;
        frame = outputs + (layer->channels + envelope > outputs ? envelope : 0u);
        start += held;
        biases += outputs;
        weights += outputs * inputs;
    }
    return biases <= SHK_MODEL_BIASES && weights <= SHK_MODEL_WEIGHTS ? weights : 0u;
}

/* Takes in the low `bits` of the value. */
static uint32_t extend_crc(uint32_t crc, uint32_t value, unsigned bits)
{
    crc ^= value;
    for (unsigned bit = 0; bit < bits; bit++) {
        crc = (crc & 1u) != 0u ? (crc >> 1) ^ CRC_POLYNOMIAL : crc >> 1;
    }
    return crc;
}

/* Signed numbers are read through unsigned types. A cast would do as well, but it is an alarm to
 * the proof, which would go on as if none were negative. */
bool shk_model_is_sound(const shk_model *model)
{
    if (model == NULL) {
        return false;
    }
    /* The checksum leaves out the first word, so that word must agree with the contents. */
    const void *const stored = model->weights;
    const uint32_t used = described_bytes(stored);
    if (model->format != (used == 0u ? SHK_MODEL_FORMAT : SHK_MODEL_FORMAT_DESCRIBED)) {
        return false;
    }
    const uint32_t *const biases = (const uint32_t *)model->biases;
    const uint8_t *const weights = stored;
    uint32_t crc = extend_crc(UINT32_MAX, model->known_answer, 32);
    for (unsigned i = 0; i < SHK_MODEL_BIASES; i++) {
        if (model->biases[i] < -SHK_BIAS_LIMIT || model->biases[i] > SHK_BIAS_LIMIT) {
            return false;
        }
        crc = extend_crc(crc, biases[i], 32);
    }
    for (unsigned i = 0; i < SHK_MODEL_WEIGHTS; i++) {
#ifdef SHK_COMPACT_MODEL
        crc = extend_crc(crc, used == 0u || i < used ? weights[i] : 0u, 8);
#else
        crc = extend_crc(crc, weights[i], 8);
#endif
    }
    return ~crc == model->checksum;
}

/* The known answer is the CRC-32 of every layer's outputs, each followed by the sums of its first
 * four, on the inputs 0, 151, 302 and so on, modulo 256. */
bool shk_model_self_test(const shk_model *model)
{
    union {
        /* cppcheck-suppress unusedStructMember */
        uint32_t alignment;
        uint8_t bytes[SHK_MOST_INPUTS];
    } inputs;
    if (!shk_model_is_sound(model)) {
        return false;
    }
    for (unsigned i = 0; i < SHK_MOST_INPUTS; i++) {
        inputs.bytes[i] = (uint8_t)(151u * i);
    }
    uint32_t crc = UINT32_MAX;
    const shk_description *const description = shk_model_description(model);
    for (unsigned number = 0; number < description->convolutions + 2u; number++) {
        const shk_layer_description *const own = &description->layers[number];
        const uint32_t kind = shk_layer_kind(model, description, number);
        const shk_layer layer = shk_model_layer(model, own, shk_layer_outputs(own), kind);
        uint8_t outputs[SHK_MOST_OUTPUTS];
        shk_kernel_layer(&layer, inputs.bytes, outputs);
        for (unsigned i = 0; i < layer.outputs; i++) {
            crc = extend_crc(crc, outputs[i], 8);
        }
        for (unsigned i = 0; i < SHK_KERNEL_OUTPUTS; i++) {
            const int32_t sum = shk_kernel_sum(inputs.bytes, layer.weights + 4u * i, layer.inputs);
            crc = extend_crc(crc, (uint32_t)sum, 32);
        }
    }
    return ~crc == model->known_answer;
}

#endif
