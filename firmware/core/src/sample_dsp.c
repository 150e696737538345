/* sample.c for processors with the DSP extension, such as the Cortex-M4. The state passes through
 * the registers in two runs of nine words. Read it beside the C, which holds the bounds. */
#include "sample.h"

#ifdef SHK_DSP

#include "assembly.h"
#include "bandpass.h"
#include "filters.h"
#include "sample_layout.h"
#include "waves.h"

/* The rest of shk_highpass, from the difference in r1 that has just set the flags. */
#define HIGHPASS(baseline, output)                                                                 \
    "   it mi\n"                                                                                   \
    "   addwmi r1, r1, #" N(SHK_COEFFICIENT_ONE) " - 1\n"                                          \
    "   asr " output ", r1, #" N(SHK_COEFFICIENT_BITS) "\n"                                        \
    "   mla " baseline ", r12, " output ", " baseline "\n"

/* shk_scale_down, with 1 in r11. It leaves the result's magnitude in `size`. */
#define SCALE_DOWN(value, size, sign, shift, bits)                                                 \
    "   orr " sign ", r11, " value ", asr #31\n"                                                   \
    "   mul " size ", " value ", " sign "\n"                                                       \
    "   usat " size ", #" N(bits) ", " size ", asr #" N(shift) "\n"                                \
    "   mul " value ", " size ", " sign "\n"

/* Once the second run is stored, r0 points at the phase. */
#define FROM_PHASE(offset) "[r0, #" N(offset) " - " N(PHASE) "]"

SHK_ONE_COPY int32_t shk_sample_tuned(shk_filters *filters, int32_t microvolts)
{
    register uintptr_t r0 __asm__("r0") = (uintptr_t)filters;
    register int32_t r1 __asm__("r1") = microvolts;
    __asm__ volatile(
        "   .syntax unified\n"
        "   push {r4-r11, lr}\n"
        "   mov r11, #1\n"

        /* r2, r3: baseline. r4: highpass. r5, r6: lowpass_sum. r7: lowpass. r8, r9: notch_sum.
         * r10: notch_tuning. */
        "   ldm r0, {r2-r10}\n"
        "   movw r12, #" N(SHK_HIGHPASS_GAIN) "\n"
        "   mul r1, r1, r12\n"
        "   mov r12, #" N(SHK_HIGHPASS_LEAK) "\n"
        "   subs r1, r2\n"
        HIGHPASS("r2", "r1")
        "   rsbs r1, r3, r1, lsl #" N(SHK_COEFFICIENT_BITS) "\n"
        HIGHPASS("r3", "r4")

        "   movs r1, #" N(SHK_LOWPASS_B0) "\n"
        "   muls r1, r4\n"
        "   adds r7, r5, r1\n"
        SCALE_DOWN("r7", "r5", "r12", SHK_COEFFICIENT_BITS, SHK_SIGNAL_BITS)
        "   add r5, r6, r1, lsl #1\n"
        "   movw r12, #" N(SHK_LOWPASS_A1) "\n"
        "   mla r5, r12, r7, r5\n"
        "   movw r12, #" N(SHK_LOWPASS_A2) "\n"
        "   mls r6, r12, r7, r1\n"

        "   movw r12, #" N(SHK_NOTCH_B0) "\n"
        "   mla lr, r12, r7, r8\n" /* to be the level */
        SCALE_DOWN("lr", "r1", "r8", SHK_COEFFICIENT_BITS, SHK_SIGNAL_BITS)
        "   sub r8, lr, r7\n"
        "   mla r8, r10, r8, r9\n"
        "   mul r9, r12, r7\n"
        "   movw r12, #" N(SHK_NOTCH_A2) "\n"
        "   mls r9, r12, lr, r9\n"
        "   stm r0!, {r2-r10}\n"

        /* r2: older. r3: latest. r4: level. r5: slope. r6: slope_sum. r7: lowest. r8: highest.
         * r9: level_sum. r10: steep. */
        "   ldm r0, {r2-r10}\n"
        "   add r9, r1\n"
        "   mov r12, r5\n"     /* the previous slope */
        "   subs r5, lr, r4\n" /* these flags last until the branch below */
        "   mov r4, lr\n"
        "   rsb r1, r2, r3, lsl #1\n"
        "   rsb r1, r1, r1, lsl #3\n"
        "   mov r2, r3\n"
        "   add r3, r5, r12\n"
        "   add r3, r1, r3, lsl #4\n"
        SCALE_DOWN("r3", "r1", "lr", 3, SHK_BANDPASS_BITS)
        "   lsr r1, r1, #" N(SHK_BANDPASS_EXTRA_BITS) "\n"
        "   ldr r11, [r0, #16 + " N(PHASE) "]\n" /* r0 is four words short of slope_sum */
        "   add lr, r0, r11, lsl #1\n"
        "   strh r1, [lr, %[magnitudes]]\n"

        /* Only a fall can make a new low or end a positive peak, and a rise the opposite. */
        "   bgt 2f\n"
        "   subs r6, r5\n"
        "   cmp r4, r7\n"
        "   it lt\n"
        "   movlt r7, r4\n"
        "   cmn r5, #" N(SHK_SLEW_LIMIT) "\n"
        "   it lt\n"
        "   addlt r10, #1\n"
        "   stm r0!, {r2-r10}\n"
        "   bics r1, r5, r12\n" /* negative when this slope is, and the previous is not */
        "   bpl 1f\n"
        "   subs r4, r5\n"
        "   ldr r1, " FROM_PHASE(THRESHOLDS) "\n"
        "   cmp r4, r1\n"
        "   ble 1f\n"
        "   ldrd r1, r2, " FROM_PHASE(KEPT) "\n"
        "   cmp r4, r1\n"
        "   bgt 5f\n"
        "   b 4f\n"

        "2: add r6, r5\n"
        "   cmp r4, r8\n"
        "   it gt\n"
        "   movgt r8, r4\n"
        "   cmp r5, #" N(SHK_SLEW_LIMIT) "\n"
        "   it gt\n"
        "   addgt r10, #1\n"
        "   stm r0!, {r2-r10}\n"
        "   cmp r12, #0\n"
        "   bgt 1f\n"
        "   subs r4, r5\n"
        "   ldr r1, " FROM_PHASE(THRESHOLDS + 4) "\n"
        "   cmp r4, r1\n"
        "   bge 1f\n"
        "   ldrd r1, r2, " FROM_PHASE(KEPT + 8) "\n"
        "   cmn r4, r1\n"
        "   blt 5f\n"

        /* No higher than the kept peak, whose time is in r2: if that is recent, save the call. */
        "4: sub r2, r11, r2\n"
        "   cmp r2, #" N(SHK_SAME_PEAK_SAMPLES) "\n"
        "   blt 1f\n"
        "5: mov r0, r4\n"
        "   b 6f\n"
        "1: movs r0, #0\n"
        "6: pop {r4-r11, lr}\n"
        : "+r"(r0), "+r"(r1) : [magnitudes] "n"(16 + MAGNITUDES)
        : "r2", "r3", "r12", "cc", "memory");
    return (int32_t)r0;
}

#endif
