/* Model: the description of a network, and the check that a model is fit to use. */
#ifndef SHK_MODEL_H
#define SHK_MODEL_H

#include "kernel.h"
#include "shockable_model.h"

#define SHK_NET_RATE_HZ 96u
#define SHK_LEAST_CONVOLUTIONS 2u
#define SHK_MOST_CONVOLUTIONS 5u /* each halves the rate, and a second must hold whole frames */
#define SHK_MOST_INPUTS SHK_KERNEL_MOST_INPUTS
#define SHK_MOST_OUTPUTS 24u
#define SHK_MOST_SCORE_LIMIT 4096

#define SHK_SURE_AGES 7 /* 3 to 9 s */

/* Log-odds in 1/256; evidence.c says what each does. */
enum {
    SHK_THRESHOLD_SCORE_LIMIT,
    SHK_THRESHOLD_SURE_SHOCK,
    SHK_THRESHOLD_SURE_NO_SHOCK = SHK_THRESHOLD_SURE_SHOCK + SHK_SURE_AGES,
    SHK_THRESHOLD_LEAST_MEAN = SHK_THRESHOLD_SURE_NO_SHOCK + SHK_SURE_AGES,
    SHK_THRESHOLD_TO_SHOCK,
    SHK_THRESHOLD_FROM_SHOCK,
    SHK_THRESHOLD_WITHDRAW,
    SHK_THRESHOLD_BIAS,
    SHK_THRESHOLDS
};

/* All but the taps and channels follows from the layers before. It is stored, and checked, so that
 * it costs neither RAM nor time. */
typedef struct {
    uint8_t taps;       /* frames held; for the hidden layer, those of one second */
    uint8_t channels;
    uint8_t frame;      /* bytes in a frame of its input */
    uint8_t inputs;     /* as in shk_layer */
    uint8_t start;      /* of its frames in shk_net, in words */
    uint8_t biases;
    uint8_t weights[2]; /* low byte first, as are the thresholds */
} shk_layer_description;

/* Bytes alone, so that it reads the same on every processor. */
typedef struct {
    uint8_t convolutions;
    uint8_t envelope; /* 1 if it ends each frame that the first convolution makes */
    uint8_t reserved[2];
    shk_layer_description layers[SHK_MOST_CONVOLUTIONS + 2u]; /* then hidden, and score */
    uint8_t thresholds[SHK_THRESHOLDS][2];
} shk_description;

extern const shk_description shk_format_1;

/* Whether the format is known, the description is within limits, the checksum holds and no sum can
 * overflow. All else that takes a model needs a sound one. */
bool shk_model_is_sound(const shk_model *model);

SHK_INLINE const shk_description *shk_model_description(const shk_model *model)
{
    const void *const stored = model->weights;
    return model->format == SHK_MODEL_FORMAT ? &shk_format_1 : stored;
}

int32_t shk_threshold(const shk_description *description, uint32_t which);

/* The kernels make four outputs at a time. */
SHK_INLINE uint32_t shk_layer_outputs(const shk_layer_description *layer)
{
    return (layer->channels + 3u) & ~3u;
}

SHK_INLINE const int8_t *shk_layer_weights(const shk_model *model,
                                           const shk_layer_description *layer)
{
    const int8_t *weights = model->weights;
    SHK_KEEP(weights);
    return weights + (layer->weights[0] + 256u * layer->weights[1]);
}

/* The SHK_LAYER_ bits of a layer. The first is blind to polarity, so that neither its inputs nor
 * those of the second are often 0. */
SHK_INLINE uint32_t shk_layer_kind(const shk_model *model, const shk_description *description,
                                   uint32_t number)
{
    if (number >= 2u) {
        return 0;
    }
    const shk_layer_description *const layer = &description->layers[number];
    return (number == 0u ? SHK_LAYER_BOTH_WAYS : 0u) |
           shk_kernel_dense(shk_layer_weights(model, layer), shk_layer_weights(model, layer + 1));
}

SHK_INLINE shk_layer shk_model_layer(const shk_model *model, const shk_layer_description *described,
                                     uint32_t outputs, uint32_t kind)
{
    shk_layer layer;
    layer.weights = shk_layer_weights(model, described);
    layer.biases = &model->biases[described->biases];
    layer.inputs = described->inputs;
    layer.outputs = outputs;
    layer.kind = kind;
    return layer;
}

#endif
