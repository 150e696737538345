#include "net.h"

#ifndef SHK_RULES_ONLY

#include "bytes.h"

void shk_net_start(shk_net *net, const shk_model *model)
{
    const shk_description *const description = shk_model_description(model);
    for (uint32_t number = 0; number < 2u; number++) {
        net->kinds[number] = (uint8_t)shk_layer_kind(model, description, number);
    }
    net->entry = (uint8_t)(description->layers[0].taps - 2u);
    shk_fill(net->frames.bytes, SHK_NET_ZERO, net->entry);
    /* As if one frame of silence had come first. That moves every layer 21 ms ahead, so that the
     * last has run by the end of each second. */
    net->half_full = 1u << 1;
    net->due = SHK_NET_IDLE;
    net->ran = SHK_NET_IDLE;
}

/* Which of the next layer's frames the layer that is due must fill. Sets what is due after it. */
SHK_INLINE uint32_t claim_frame(shk_net *net, uint32_t convolutions, uint32_t taps)
{
    const uint32_t next = net->due + 1u;
    net->due = SHK_NET_IDLE;
    if (next == convolutions) {
        const uint32_t frame = net->last_frame + 1u < taps ? net->last_frame + 1u : 0u;
        net->last_frame = (uint8_t)frame;
        return frame;
    }
    const uint32_t is_second = ((uint32_t)net->half_full >> next) & 1u;
    net->half_full ^= (uint8_t)(1u << next);
    if (is_second != 0u) {
        net->due = (uint8_t)next;
    }
    return taps - 2u + is_second;
}

/* Drops the two oldest frames of a layer's inputs. It may also change the frames that are to be
 * filled next. Only the first layer's frames, of one byte, do not move by whole words. */
SHK_INLINE void make_room(shk_net *net, const shk_layer_description *layer)
{
    int32_t left = (layer->taps - 2) * layer->frame; /* bytes to keep */
    if (layer->start == 0u) {
        uint16_t *pair = net->frames.pairs;
        const uint16_t *newer = pair + layer->frame; /* a constant here would bring in memmove */
        do {
            *pair++ = *newer++;
            left -= 2;
        } while (left > 0);
    } else {
        uint32_t *word = &net->frames.words[layer->start];
        const uint32_t *newer = word + layer->frame / 2u;
        do {
            *word++ = *newer++;
            left -= 4;
        } while (left > 0);
    }
}

void shk_net_run(shk_net *net, const shk_model *model, const uint8_t envelope[SHK_ENVELOPE_BYTES])
{
    const shk_description *const description = shk_model_description(model);
    const uint32_t number = net->due;
    const shk_layer_description *own = &description->layers[number];
    SHK_KEEP(own);
    shk_layer layer = shk_model_layer(model, own, own[1].frame, net->kinds[number]);
    const uint32_t frame = claim_frame(net, description->convolutions, own[1].taps);
    const uint32_t made = 4u * own[1].start + frame * own[1].frame;
    net->made = (uint16_t)made;

    uint8_t *const outputs = &net->frames.bytes[made];
    if (number == 0u && description->envelope != 0u) {
        layer.outputs -= SHK_ENVELOPE_BYTES;
        shk_kernel_layer(&layer, net->frames.bytes, outputs);
        outputs[layer.outputs] = envelope[0];
        outputs[layer.outputs + 1u] = envelope[1];
    } else {
        shk_kernel_layer(&layer, &net->frames.bytes[4u * own->start], outputs);
    }
    make_room(net, own);
}

void shk_net_summarise(const shk_net *net, const shk_description *description,
                       uint8_t summary[2 * SHK_NET_CHANNELS])
{
    const shk_layer_description *const hidden = &description->layers[description->convolutions];
    const uint8_t *const frames = &net->frames.bytes[4u * hidden->start];
    const uint32_t width = hidden->frame;
    const uint32_t count = hidden->taps; /* 3 * 2^halvings */
    const uint32_t halvings = SHK_MOST_CONVOLUTIONS - description->convolutions;
    for (uint32_t channel = 0; channel < width; channel++) {
        uint32_t sum = count / 2u; /* rounds the mean */
        uint8_t largest = 0;
        for (uint32_t i = channel; i < count * width; i += width) {
            sum += frames[i];
            largest = frames[i] > largest ? frames[i] : largest;
        }
        summary[channel] = (uint8_t)(((sum >> halvings) * SHK_THIRD) >> 16);
        summary[width + channel] = largest;
    }
}

int32_t shk_net_classify(shk_net *net, const shk_model *model)
{
    const shk_description *const description = shk_model_description(model);
    const shk_layer_description *const layers = &description->layers[description->convolutions];
    const shk_layer_description *const last = &layers[1];
    const shk_layer hidden = shk_model_layer(model, &layers[0], last->frame, 0);
    shk_kernel_layer(&hidden, net->features, net->hidden);
    const int32_t sum = shk_kernel_sum(net->hidden, shk_layer_weights(model, last), last->inputs);
    const int32_t bias = 4 * shk_threshold(description, SHK_THRESHOLD_BIAS);
    return shk_scale_down(sum + model->biases[last->biases] + bias, 2, 15); /* from 1/1024 */
}

#endif
