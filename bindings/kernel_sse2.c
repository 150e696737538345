/* shk_kernel_layer for a host with SSE2, as every x86-64 has. PMADDWD multiplies 16-bit pairs, so a
 * block's even bytes meet the even inputs and its odd bytes the odd: a lane for each output. */
#include "kernel.h"

#ifdef SHK_HOST_KERNEL

#include <emmintrin.h>
#include <string.h>

SHK_INLINE __m128i load(const void *bytes) { return _mm_loadu_si128(bytes); }

SHK_INLINE __m128i activate(__m128i sums, uint32_t kind)
{
    if ((kind & SHK_LAYER_BOTH_WAYS) != 0u) {
        const __m128i signs = _mm_srai_epi32(sums, 31);
        const __m128i sizes = _mm_sub_epi32(_mm_xor_si128(sums, signs), signs);
        sums = _mm_add_epi32(sizes, _mm_set1_epi32((1 << SHK_KERNEL_SHIFT) / 2));
    }
    const __m128i steps = _mm_srai_epi32(sums, SHK_KERNEL_SHIFT);
    const __m128i halves = _mm_packs_epi32(steps, steps);
    return _mm_packus_epi16(halves, halves);
}

SHK_INLINE __m128i products(const int8_t *block, __m128i even, __m128i odd)
{
    const __m128i weights = load(block);
    return _mm_add_epi32(_mm_madd_epi16(_mm_srai_epi16(_mm_slli_epi16(weights, 8), 8), even),
                         _mm_madd_epi16(_mm_srai_epi16(weights, 8), odd));
}

void shk_kernel_layer(const shk_layer *layer, const uint8_t *inputs, uint8_t *outputs)
{
    __m128i even[SHK_KERNEL_MOST_INPUTS / 4u];
    __m128i odd[SHK_KERNEL_MOST_INPUTS / 4u];
    const shk_layer own = *layer;
    const size_t blocks = own.inputs / 4u;
    for (size_t i = 0; i < blocks; i++) {
        int32_t four;
        memcpy(&four, &inputs[4u * i], sizeof four);
        even[i] = _mm_and_si128(_mm_set1_epi32(four), _mm_set1_epi16(UINT8_MAX));
        odd[i] = _mm_srli_epi16(_mm_set1_epi32(four), 8);
    }
    const int8_t *block = own.weights;
    for (size_t first = 0; first < own.outputs; first += SHK_KERNEL_OUTPUTS) {
        __m128i sums = load(&own.biases[first]);
        for (size_t i = 0; i < blocks; i += 2u, block += 32) {
            sums = _mm_add_epi32(sums, products(block, even[i], odd[i]));
            sums = _mm_add_epi32(sums, products(block + 16, even[i + 1u], odd[i + 1u]));
        }
        const int32_t made = _mm_cvtsi128_si32(activate(sums, own.kind));
        memcpy(&outputs[first], &made, sizeof made);
    }
}

#endif
