#include "kernel.h"

#ifndef SHK_RULES_ONLY

int32_t shk_kernel_sum(const uint8_t *inputs, const int8_t *weights, uint32_t count)
{
    int32_t sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        sum += inputs[i] * weights[SHK_KERNEL_OUTPUTS * (i - i % 4u) + i % 4u];
    }
    return sum;
}

#if !defined(SHK_TUNED) && !defined(SHK_HOST_KERNEL)

SHK_INLINE int32_t four_products(const uint8_t *inputs, const int8_t *weights)
{
    return inputs[0] * weights[0] + inputs[1] * weights[1] + inputs[2] * weights[2] +
           inputs[3] * weights[3];
}

/* Takes under 2^22 + 2^24. A bias cannot carry the half that centres the rounding through an
 * absolute value. */
SHK_INLINE uint8_t activate(int32_t sum, bool both_ways)
{
    const int32_t size = both_ways ? shk_abs(sum) + (1 << SHK_KERNEL_SHIFT) / 2 : sum;
    const int32_t activation = size < 0 ? 0 : size >> SHK_KERNEL_SHIFT;
    return (uint8_t)(activation < UINT8_MAX ? activation : UINT8_MAX);
}

void shk_kernel_layer(const shk_layer *layer, const uint8_t *inputs, uint8_t *outputs)
{
    const uint32_t count = layer->inputs;
    const bool both_ways = (layer->kind & SHK_LAYER_BOTH_WAYS) != 0u;
    for (uint32_t output = 0; output < layer->outputs; output += SHK_KERNEL_OUTPUTS) {
        const int8_t *const weights = layer->weights + output * count;
        int32_t first = layer->biases[output];
        int32_t second = layer->biases[output + 1u];
        int32_t third = layer->biases[output + 2u];
        int32_t fourth = layer->biases[output + 3u];
        for (uint32_t i = 0; i < count; i += 4u) {
            const int8_t *const block = weights + SHK_KERNEL_OUTPUTS * i;
            first += four_products(inputs + i, block);
            second += four_products(inputs + i, block + 4);
            third += four_products(inputs + i, block + 8);
            fourth += four_products(inputs + i, block + 12);
        }
        outputs[output] = activate(first, both_ways);
        outputs[output + 1u] = activate(second, both_ways);
        outputs[output + 2u] = activate(third, both_ways);
        outputs[output + 3u] = activate(fourth, both_ways);
    }
}

#endif
#endif
