/* shk_kernel_layer for processors with the dual multiply-accumulate, such as the Cortex-M4.
 * SMLAD takes two 16-bit pairs, so each word of four bytes is split into its even and its odd pair:
 * the inputs once, on to the stack, and the weights as they come. That makes 18 instructions for a
 * block's 16 products. Unless the layer is dense, a pair of inputs that is 0 is passed over. */
#include "kernel.h"

#if defined(SHK_DSP) && !defined(SHK_RULES_ONLY)

#include "assembly.h"

/* The stack frame: the pairs, the first one highest, so that reading them ends at sp. Then: */
#define PAIRS_TOP 192 /* these four are pushed */
#define NEXT_BIASES 196
#define OUTPUTS_END 200 /* and after it, the layer's kind */
#define DSP_FRAME 208

typedef char dsp_frame_has_room[PAIRS_TOP >= 2 * SHK_KERNEL_MOST_INPUTS ? 1 : -1];

#define TWO_PRODUCTS(weights, sum, pair)                                                           \
    "   sxtb16 r12, " weights "\n"                                                                 \
    "   smlad " sum ", r12, " pair ", " sum "\n"
#define UPPER_ROWS(turn, pair)                                                                     \
    TWO_PRODUCTS("r8" turn, "r4", pair) TWO_PRODUCTS("r9" turn, "r5", pair)
#define ALL_ROWS(turn, pair)                                                                       \
    UPPER_ROWS(turn, pair) TWO_PRODUCTS("r10" turn, "r6", pair) TWO_PRODUCTS("r11" turn, "r7", pair)

#define LOAD_BLOCK "   ldmdb r0!, {r2, r3}\n   ldm r1!, {r8-r11}\n"
#define HALF_BLOCK LOAD_BLOCK UPPER_ROWS("", "r2") UPPER_ROWS(", ror #8", "r3")
#define DENSE_BLOCK LOAD_BLOCK ALL_ROWS("", "r2") ALL_ROWS(", ror #8", "r3")
#define SPARSE_BLOCK                                                                               \
    LOAD_BLOCK "   cbz r2, 1f\n" ALL_ROWS("", "r2") "1: cbz r3, 1f\n" ALL_ROWS(", ror #8", "r3")   \
    "1:\n"

/* |sum| + r9, with 1 in r2. */
#define FOLD(sum)                                                                                  \
    "   orr r12, r2, " sum ", asr #31\n"                                                           \
    "   mla " sum ", " sum ", r12, r9\n"

#define STORE(sum)                                                                                 \
    "   usat " sum ", #8, " sum ", asr #" N(SHK_KERNEL_SHIFT) "\n"                                 \
    "   strb " sum ", [lr], #1\n"

SHK_ONE_COPY void shk_kernel_layer(const shk_layer *layer, const uint8_t *inputs, uint8_t *outputs)
{
    register const shk_layer *r0 __asm__("r0") = layer;
    register const uint8_t *r1 __asm__("r1") = inputs;
    register uint8_t *r2 __asm__("r2") = outputs;
    __asm__ volatile(
        "   .syntax unified\n"
        "   push {r4-r11, lr}\n"
        "   mov lr, r2\n"
        "   mov r2, r1\n"
        "   ldm r0, {r1, r3, r4, r8, r11}\n"
        "   add r8, lr\n"
        "   sub r0, sp, #" N(DSP_FRAME) "\n"
        "   add r0, r0, r4, lsl #1\n"
        "   push {r0, r3, r8, r11}\n"
        "   sub sp, #" N(PAIRS_TOP) "\n"

        "10:ldm r2!, {r6, r7}\n" /* eight inputs into four pairs */
        "   uxtb16 r4, r7\n"
        "   uxtb16 r5, r7, ror #8\n"
        "   uxtb16 r7, r6, ror #8\n"
        "   uxtb16 r6, r6\n"
        "   stmdb r0!, {r4-r7}\n"
        "   cmp sp, r0\n"
        "   bne 10b\n"
        "   sub r8, lr\n"

        /* A pass makes four of the r8 outputs that are left, summed in r4 to r7. */
        "20:ldrd r0, r9, [sp, #" N(PAIRS_TOP) "]\n"
        "   ldm r9!, {r4-r7}\n"
        "   str r9, [sp, #" N(NEXT_BIASES) "]\n"
        "   cmp r11, #2\n"
        "   blo 50f\n"
        "   cmp r8, #2\n"
        "   bls 60f\n"
        "30:" DENSE_BLOCK DENSE_BLOCK
        "   cmp sp, r0\n"
        "   bne 30b\n"

        "40:ldrd r8, r11, [sp, #" N(OUTPUTS_END) "]\n"
        "   ands r2, r11, #1\n"
        "   beq 41f\n"
        "   mov r9, #(1 << " N(SHK_KERNEL_SHIFT) ") / 2\n"
        FOLD("r4") FOLD("r5") FOLD("r6") FOLD("r7")
        "41:" STORE("r4") STORE("r5") STORE("r6") STORE("r7")
        "   subs r8, r8, lr\n"
        "   bgt 20b\n"
        "   b 70f\n"

        "50:" SPARSE_BLOCK SPARSE_BLOCK
        "   cmp sp, r0\n"
        "   bne 50b\n"
        "   b 40b\n"

        "60:" HALF_BLOCK HALF_BLOCK /* the other two rows are padding */
        "   cmp sp, r0\n"
        "   bne 60b\n"
        "   b 40b\n"

        "70:add sp, #" N(DSP_FRAME) "\n"
        "   pop {r4-r11, lr}\n"
        : "+r"(r0), "+r"(r1), "+r"(r2) : : "r3", "r12", "cc", "memory");
}

#endif
