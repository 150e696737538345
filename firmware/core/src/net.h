/* Net: the streaming convolutions, and the classifier on top of them.
 *
 * Each convolution keeps only the frames it still needs and runs on every second new one. A call
 * runs one layer at most; all of them fit between two runs of the first. */
#ifndef SHK_NET_H
#define SHK_NET_H

#include "model.h"

#define SHK_NET_IDLE 0xFFu
#define SHK_THIRD 21846u /* of 2^16 */
#define SHK_NET_ZERO 128 /* inputs are stored unsigned; the first layer's biases allow for it */

/* On zeroed state. */
void shk_net_start(shk_net *net, const shk_model *model);

/* Runs the layer that is due. Its frame is then at net->made. */
void shk_net_run(shk_net *net, const shk_model *model, const uint8_t envelope[SHK_ENVELOPE_BYTES]);

/* Writes the mean and then the maximum of each channel, padding included, over this second. */
void shk_net_summarise(const shk_net *net, const shk_description *description,
                       uint8_t summary[2 * SHK_NET_CHANNELS]);

/* Log-odds of a shockable rhythm in 1/256, under 2^15, from net->features. */
int32_t shk_net_classify(shk_net *net, const shk_model *model);

/* The nearest whole number to the mean of 1 to 4 bytes, halves going up. The reciprocals are close
 * enough to be exact, and spare a Cortex-M0 its slow division. */
SHK_INLINE uint8_t shk_net_mean(uint32_t sum, uint32_t count)
{
    const uint32_t reciprocal = count == 3u ? SHK_THIRD : 65536u >> (count / 2u);
    return (uint8_t)(((sum + count / 2u) * reciprocal) >> 16); /* under 1023 * 2^16 */
}

/* Takes -127 to 127, 96 times a second. Returns true when the first layer is now due. */
SHK_INLINE bool shk_net_take(shk_net *net, int32_t input)
{
    const uint32_t is_second = net->half_full & 1u;
    net->frames.bytes[net->entry + is_second] = (uint8_t)(input + SHK_NET_ZERO);
    net->half_full ^= 1u;
    if (is_second != 0u) {
        net->due = 0;
    }
    return is_second != 0u;
}

/* Call on every sample, after shk_net_take if there is an input. */
SHK_INLINE void shk_net_step(shk_net *net, const shk_config *config,
                             const uint8_t envelope[SHK_ENVELOPE_BYTES])
{
    net->ran = net->due;
    if (net->due != SHK_NET_IDLE) {
        shk_net_run(net, config->model, envelope);
    }
}

#endif
