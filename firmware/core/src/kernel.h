/* Kernel: one layer of the network on one frame, from 8-bit activations to 8-bit activations.
 *
 * Weights lie in blocks of 16: four consecutive inputs for each of four outputs. The blocks of the
 * first four outputs come first. kernel.c has the plain forms; kernel_m0.c and kernel_dsp.c replace
 * shk_kernel_layer. Sums are exact, so all three agree to the bit. */
#ifndef SHK_KERNEL_H
#define SHK_KERNEL_H

#include "arithmetic.h"

#define SHK_KERNEL_OUTPUTS 4u
#define SHK_KERNEL_SHIFT 8
#define SHK_KERNEL_MOST_INPUTS 96u
#define SHK_BIAS_LIMIT 16777216 /* 2^24; shk_init refuses a model with a larger bias */

/* |sum| in place of max(sum, 0). */
#define SHK_LAYER_BOTH_WAYS 1u
/* Changes no result: the inputs are seldom 0, and shk_kernel_dense allows it. */
#define SHK_LAYER_DENSE 2u

/* In the order in which the assembly reads it. */
typedef struct {
    const int8_t *weights; /* word-aligned */
    const int32_t *biases;
    uint32_t inputs;  /* a multiple of 8 */
    uint32_t outputs; /* the weights and biases are padded to a multiple of 4 */
    uint32_t kind;    /* SHK_LAYER_ bits */
} shk_layer;

/* One output's sum of products, under 96 * 255 * 128 < 2^22. `weights` is its row of the first
 * block. */
int32_t shk_kernel_sum(const uint8_t *inputs, const int8_t *weights, uint32_t count);

/* Each output is its sum and bias, rectified, over 256 and saturated at 255. The inputs are
 * word-aligned. What it writes after the outputs, up to a multiple of 4, means nothing. */
void shk_kernel_layer(const shk_layer *layer, const uint8_t *inputs, uint8_t *outputs);

/* SHK_LAYER_DENSE if these weights allow it, or else 0. A Cortex-M0 needs them from -64 to 63. */
SHK_INLINE uint32_t shk_kernel_dense(const int8_t *weights, const int8_t *end)
{
#ifdef SHK_M0
    while (weights < end && (uint32_t)(*weights + 64) < 128u) {
        weights++;
    }
    return weights == end ? SHK_LAYER_DENSE : 0u;
#else
    (void)weights;
    (void)end;
    return SHK_LAYER_DENSE;
#endif
}

#endif
