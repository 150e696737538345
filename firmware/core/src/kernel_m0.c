/* shk_kernel_layer for ARMv6-M, which has no multiply-accumulate and eight registers to work in.
 * A pass makes four outputs, with their sums in r8 to r11, in one of two forms.
 *
 * Sparse: the inputs that are not 0 are first listed on the stack, each with the offset of its
 * weights, and the passes read only those. An offset is a byte, so a layer of more than 64 inputs
 * is listed in two halves. So is one of 8, which lets the known answers try that too.
 *
 * Dense: one MULS makes two products and adds them. With 64 added to each weight,
 * (a + 2^16 b) (y + 2^16 x) has a x + b y in its upper half, which is at most 2 * 127 * 255 < 2^16.
 * The inputs are first paired on the stack, and 64 times their sum is taken off again. */
#include "kernel.h"

#if defined(SHK_M0) && !defined(SHK_RULES_ONLY)

#include "assembly.h"

/* The stack frame: two bytes for each input, and two of padding at the end of the list. Then: */
#define HALF_END 196 /* sparse: where the list's first half ends */
#define EXCESS 196   /* dense: 64 times the inputs' sum, negated */
#define LOCALS 200
#define OUTPUTS 200 /* these six are pushed */
#define WEIGHTS 204
#define BIASES 208
#define INPUTS 212
#define OUTPUTS_END 216
#define KIND 220
#define FRAME 224
#define LOCAL(offset) "[sp, #" N(offset) "]\n"

typedef char m0_frame_has_room[HALF_END >= 2 * SHK_KERNEL_MOST_INPUTS + 2 ? 1 : -1];

#define EACH_SUM(step) step("r4", "r8", "0") step("r5", "r9", "1")                                 \
                       step("r6", "r10", "2") step("r7", "r11", "3")

/* r2 is the offset of the block. */
#define LIST(input)                                                                                \
    "   ldrb r3, [r1, #" input "]\n"                                                               \
    "   lsls r3, #8\n"                                                                             \
    "   beq 1f\n"                                                                                  \
    "   adds r3, r2\n"                                                                             \
    "   .if " input "\n adds r3, #" input "\n .endif\n"                                            \
    "   strh r3, [r0]\n"                                                                           \
    "   adds r0, #2\n"                                                                             \
    "1:\n"

/* r4 to r7 point at the four rows. */
#define PRODUCT(row, sum, number)                                                                  \
    "   ldrsb r3, [" row ", r1]\n"                                                                 \
    "   muls r3, r2\n"                                                                             \
    "   add " sum ", r3\n"

#define LISTED(place)                                                                              \
    "   ldrb r1, [r0, #" place "]\n"                                                               \
    "   ldrb r2, [r0, #" place " + 1]\n" EACH_SUM(PRODUCT)

/* r2 and r3 are the paired inputs. r7 flips the bit that adds 64, and r6 keeps seven bits. */
#define PAIRED(sum)                                                                                \
    "   ldm r4!, {r1}\n"                                                                           \
    "   eors r1, r7\n"                                                                             \
    "   lsrs r5, r1, #8\n"                                                                         \
    "   ands r1, r6\n"                                                                             \
    "   ands r5, r6\n"                                                                             \
    "   muls r1, r2\n"                                                                             \
    "   muls r5, r3\n"                                                                             \
    "   lsrs r1, #16\n"                                                                            \
    "   lsrs r5, #16\n"                                                                            \
    "   add " sum ", r1\n"                                                                         \
    "   add " sum ", r5\n"

#define TWO_ROWS "   ldm r0!, {r2, r3}\n" PAIRED("r8") PAIRED("r9")
#define FOUR_ROWS TWO_ROWS PAIRED("r10") PAIRED("r11")

#define SAVE(low, high, number) "   mov " low ", " high "\n"
#define RESTORE(low, high, number) "   mov " high ", " low "\n"
#define START(low, sum, number) "   mov " sum ", r1\n"
#define ADD_SUM(bias, sum, number) "   add " bias ", " sum "\n"

#define BOTH_WAYS(sum, high, number)                                                               \
    "   cmp " sum ", #0\n"                                                                         \
    "   bge 1f\n"                                                                                  \
    "   negs " sum ", " sum "\n"                                                                   \
    "1: adds " sum ", #(1 << " N(SHK_KERNEL_SHIFT) ") / 2\n"

#define ACTIVATE(sum, high, number)                                                                \
    "   asrs " sum ", #" N(SHK_KERNEL_SHIFT) "\n"                                                  \
    "   cmp " sum ", #255\n"                                                                       \
    "   bls 1f\n"                                                                                  \
    "   mvns " sum ", " sum "\n"                                                                   \
    "   lsrs " sum ", #24\n"                                                                       \
    "1: strb " sum ", [r2, #" number "]\n"

SHK_ONE_COPY void shk_kernel_layer(const shk_layer *layer, const uint8_t *inputs, uint8_t *outputs)
{
    register const shk_layer *r0 __asm__("r0") = layer;
    register const uint8_t *r1 __asm__("r1") = inputs;
    register uint8_t *r2 __asm__("r2") = outputs;
    __asm__ volatile(
        "   .syntax unified\n"
        "   push {r4-r7}\n"
        EACH_SUM(SAVE)
        "   push {r4-r7}\n"
        "   ldm r0!, {r3-r7}\n"
        "   adds r6, r2\n"
        "   push {r2-r7}\n"
        "   sub sp, #" N(LOCALS) "\n"
        "   mov r0, sp\n"
        "   adds r4, r1, r5\n" /* the end of the inputs */
        "   lsrs r7, #2\n"
        "   bcs 20f\n"

        "   movs r2, r5\n"
        "   subs r2, #16\n"
        "   cmp r2, #64 - 16\n"
        "   bls 1f\n"
        "   lsrs r5, #1\n"
        "1: adds r6, r1, r5\n"
        "   mov r12, r6\n"
        "10:adds r6, r1, r5\n"
        "   movs r2, #0\n"
        "11:" LIST("0") LIST("1") LIST("2") LIST("3")
        "   adds r2, #16\n"
        "   adds r1, #4\n"
        "   cmp r1, r6\n"
        "   bne 11b\n"
        "   strh r7, [r0]\n" /* a 0, to make the number even */
        "   adds r0, #2\n"
        "   lsrs r0, #2\n"
        "   lsls r0, #2\n"
        "   cmp r1, r12\n"
        "   bne 22f\n"
        "   str r0, " LOCAL(HALF_END)
        "   cmp r1, r4\n"
        "   bne 10b\n"
        "   b 22f\n"

        "20:ldr r6, =0x00FF00FF\n"
        "21:ldm r1!, {r3}\n"
        "   rev r3, r3\n"
        "   lsrs r2, r3, #8\n"
        "   ands r2, r6\n"
        "   ands r3, r6\n"
        "   stm r0!, {r2, r3}\n"
        "   adds r7, r2\n"
        "   adds r7, r3\n"
        "   cmp r1, r4\n"
        "   bne 21b\n"
        "   lsls r2, r7, #16\n"
        "   adds r2, r7\n"
        "   lsrs r2, #16\n"
        "   lsls r2, #6\n"
        "   negs r2, r2\n"
        "   str r2, " LOCAL(EXCESS)
        "22:mov lr, r0\n" /* the end of the list, or of the pairs */
        "   ldr r2, " LOCAL(OUTPUTS_END)
        "   ldr r1, " LOCAL(OUTPUTS)
        "   subs r2, r1\n"
        "   ldr r3, " LOCAL(KIND)
        "   lsrs r3, #1\n"
        "   b 60f\n"

        /* A sparse pass. r12 ends this half of the list. */
        "30:mov r12, r1\n"
        "   ldr r1, " LOCAL(INPUTS)
        "   lsls r1, #2\n"
        "   adds r1, r4\n"
        "   str r1, " LOCAL(WEIGHTS)
        "   movs r1, #0\n"
        EACH_SUM(START)
        "31:adds r5, r4, #4\n"
        "   adds r6, r5, #4\n"
        "   adds r7, r6, #4\n"
        "   b 33f\n"
        "32:" LISTED("0") LISTED("2")
        "   adds r0, #4\n"
        "33:cmp r0, r12\n"
        "   bne 32b\n"
        "   cmp r0, lr\n"
        "   bne 34f\n"
        "   b 50f\n"
        "34:ldr r1, " LOCAL(INPUTS)
        "   lsls r1, #1\n"
        "   adds r4, r1\n"
        "   mov r12, lr\n"
        "   b 31b\n"

        /* The start of a pass. r2 outputs are left, and r3 is 0 unless the layer is dense. */
        "60:ldr r4, " LOCAL(WEIGHTS)
        "   mov r0, sp\n"
        "   ldr r1, " LOCAL(EXCESS)
        "   cmp r3, #0\n"
        "   beq 30b\n"

        /* A dense pass. With two outputs left, it passes over the two rows of padding. */
        EACH_SUM(START)
        "   ldr r6, =0x007F007F\n"
        "   ldr r7, =0x40404040\n"
        "   cmp r2, #2\n"
        "   bhi 41f\n"
        "40:" TWO_ROWS
        "   adds r4, #8\n"
        "   cmp r0, lr\n"
        "   bne 40b\n"
        "   b 50f\n"
        "   .ltorg\n"
        "41:" FOUR_ROWS FOUR_ROWS
        "   cmp r0, lr\n"
        "   bne 41b\n"
        "   str r4, " LOCAL(WEIGHTS)

        /* The end of a pass. */
        "50:ldr r0, " LOCAL(BIASES)
        "   ldm r0!, {r4-r7}\n"
        "   str r0, " LOCAL(BIASES)
        EACH_SUM(ADD_SUM)
        "   ldr r3, " LOCAL(KIND)
        "   lsrs r3, #1\n"
        "   bcc 51f\n"
        EACH_SUM(BOTH_WAYS)
        "51:ldr r2, " LOCAL(OUTPUTS)
        EACH_SUM(ACTIVATE)
        "   adds r1, r2, #4\n"
        "   str r1, " LOCAL(OUTPUTS)
        "   ldr r2, " LOCAL(OUTPUTS_END)
        "   subs r2, r1\n"
        "   ble 70f\n"
        "   b 60b\n"

        "70:add sp, #" N(FRAME) "\n"
        "   pop {r4-r7}\n"
        EACH_SUM(RESTORE)
        "   pop {r4-r7}\n"
        : "+r"(r0), "+r"(r1), "+r"(r2) : : "r3", "r12", "lr", "cc", "memory");
}

#endif
