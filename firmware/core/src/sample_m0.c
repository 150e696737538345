/* sample.c for ARMv6-M. With eight registers, GCC's code alone would use up the whole budget of
 * the rules; this takes a third less. Read it beside the C, which holds the bounds. */
#include "sample.h"

#ifdef SHK_M0

#include "assembly.h"
#include "bandpass.h"
#include "checks.h"
#include "filters.h"
#include "sample_layout.h"
#include "waves.h"

/* shk_highpass, from r1 to `output`, with `spare` as scratch. */
#define HIGHPASS(baseline, output, spare)                                                          \
    "   subs r1, r1, " baseline "\n"                                                               \
    "   bpl 1f\n"                                                                                  \
    "   ldr r4, =" N(SHK_COEFFICIENT_ONE) " - 1\n"                                                 \
    "   adds r1, r4\n"                                                                             \
    "1: asrs " output ", r1, #" N(SHK_COEFFICIENT_BITS) "\n"                                       \
    "   movs " spare ", #" N(SHK_HIGHPASS_LEAK) "\n"                                               \
    "   muls " spare ", " output "\n"                                                              \
    "   adds " baseline ", " spare "\n"

/* size = value / 2^shift, saturated; for a value that is not negative. */
#define SHRINK(value, size, shift, bits)                                                           \
    "   lsrs " size ", " value ", #" N(shift) " + " N(bits) "\n"                                   \
    "   beq 3f\n"                                                                                  \
    "   ldr " value ", =(1 << (" N(shift) " + " N(bits) ")) - 1\n"                                 \
    "3: lsrs " size ", " value ", #" N(shift) "\n"

/* shk_scale_down of the value that has just set the flags. Its magnitude goes to `size`. */
#define SCALE_DOWN(value, size, shift, bits)                                                       \
    "   bmi 1f\n"                                                                                  \
    SHRINK(value, size, shift, bits)                                                               \
    "   movs " value ", " size "\n"                                                                \
    "   b 2f\n"                                                                                    \
    "1: negs " value ", " value "\n"                                                               \
    SHRINK(value, size, shift, bits)                                                               \
    "   negs " value ", " size "\n"                                                                \
    "2:\n"

/* Counts the sample as steep unless `within` holds between its slope, in r5, and the limit. */
#define CHECK_SLEW(limit, within)                                                                  \
    "   ldr r1, =" limit "\n"                                                                      \
    "   cmp r5, r1\n"                                                                              \
    "   b" within " 1f\n"                                                                          \
    "   ldr r1, [r7, #" N(STEEP) "]\n"                                                             \
    "   adds r1, #1\n"                                                                             \
    "   str r1, [r7, #" N(STEEP) "]\n"                                                             \
    "1:\n"

/* r0 reads its way through the state, and r7 follows it, writing. */
SHK_ONE_COPY int32_t shk_sample_tuned(shk_filters *filters, int32_t microvolts)
{
    register uintptr_t r0 __asm__("r0") = (uintptr_t)filters;
    register int32_t r1 __asm__("r1") = microvolts;
    __asm__ volatile(
        "   .syntax unified\n"
        "   push {r4-r7}\n"
        "   movs r7, r0\n"

        "   ldm r0!, {r2-r6}\n" /* both baselines, highpass, both low-pass sums */
        "   ldr r4, =" N(SHK_HIGHPASS_GAIN) "\n"
        "   muls r1, r4\n"
        HIGHPASS("r2", "r1", "r4")
        "   lsls r1, #" N(SHK_COEFFICIENT_BITS) "\n"
        HIGHPASS("r3", "r4", "r1")
        "   stm r7!, {r2-r4}\n"

        "   movs r1, #" N(SHK_LOWPASS_B0) "\n"
        "   muls r1, r4\n"
        "   adds r4, r1, r5\n"
        SCALE_DOWN("r4", "r2", SHK_COEFFICIENT_BITS, SHK_SIGNAL_BITS)
        "   ldr r2, =" N(SHK_LOWPASS_A1) "\n"
        "   muls r2, r4\n"
        "   adds r2, r6\n"
        "   adds r2, r1\n"
        "   adds r2, r1\n"
        "   ldr r3, =-" N(SHK_LOWPASS_A2) "\n"
        "   muls r3, r4\n"
        "   adds r3, r1\n"
        "   stm r7!, {r2-r4}\n"

        "   ldm r0!, {r1-r3, r5}\n" /* lowpass, both notch sums, the tuning */
        "   ldr r1, =" N(SHK_NOTCH_B0) "\n"
        "   muls r1, r4\n"
        "   adds r2, r1\n"
        SCALE_DOWN("r2", "r6", SHK_COEFFICIENT_BITS, SHK_SIGNAL_BITS)
        "   subs r4, r2, r4\n"
        "   muls r4, r5\n"
        "   adds r3, r4\n"
        "   ldr r4, =-" N(SHK_NOTCH_A2) "\n"
        "   muls r4, r2\n"
        "   adds r4, r1\n"
        "   stm r7!, {r3-r5}\n"
        "   ldr r1, [r7, #16 + " N(LEVEL_SUM) "]\n" /* r7 is four words short of slope_sum */
        "   adds r1, r6\n"
        "   str r1, [r7, #16 + " N(LEVEL_SUM) "]\n"
        "   movs r4, r2\n" /* the level */

        "   ldm r0!, {r1-r3, r6}\n" /* older, latest, the previous level and slope */
        "   subs r5, r4, r3\n"      /* the slope */
        "   subs r1, r2, r1\n"
        "   adds r1, r2\n"
        "   movs r3, #7\n"
        "   muls r1, r3\n"
        "   adds r3, r5, r6\n"
        "   lsls r3, #4\n"
        "   adds r3, r1\n"
        SCALE_DOWN("r3", "r1", 3, SHK_BANDPASS_BITS)
        "   stm r7!, {r2-r5}\n"
        "   lsrs r1, #" N(SHK_BANDPASS_EXTRA_BITS) "\n"
        "   ldr r2, [r7, #" N(PHASE) "]\n"
        "   lsls r2, #1\n"
        "   adds r2, %[magnitudes]\n"
        "   strh r1, [r7, r2]\n"

        /* Only a fall can make a new low or end a positive peak, and a rise the opposite. */
        "   ldm r0!, {r1-r3}\n" /* slope_sum, lowest, highest */
        "   cmp r5, #0\n"
        "   bgt 4f\n"
        "   beq 5f\n"
        "   subs r1, r5\n"
        "   str r1, [r7]\n"
        "   cmp r4, r2\n"
        "   bge 1f\n"
        "   str r4, [r7, #" N(LOWEST) "]\n"
        "1:" CHECK_SLEW("-" N(SHK_SLEW_LIMIT), "ge")
        "   cmp r6, #0\n"
        "   blt 5f\n"
        "   subs r0, r4, r5\n"
        "   ldr r1, [r7, #" N(THRESHOLDS) "]\n"
        "   cmp r0, r1\n"
        "   ble 5f\n"
        "   ldr r1, [r7, #" N(KEPT) "]\n"
        "   ldr r2, [r7, #" N(KEPT) " + 4]\n"
        "   cmp r0, r1\n"
        "   ble 7f\n"
        "   b 6f\n"

        "4: adds r1, r5\n"
        "   str r1, [r7]\n"
        "   cmp r4, r3\n"
        "   ble 1f\n"
        "   str r4, [r7, #" N(HIGHEST) "]\n"
        "1:" CHECK_SLEW(N(SHK_SLEW_LIMIT), "le")
        "   cmp r6, #0\n"
        "   bgt 5f\n"
        "   subs r0, r4, r5\n"
        "   ldr r1, [r7, #" N(THRESHOLDS) " + 4]\n"
        "   cmp r0, r1\n"
        "   bge 5f\n"
        "   ldr r1, [r7, #" N(KEPT) " + 8]\n"
        "   ldr r2, [r7, #" N(KEPT) " + 12]\n"
        "   cmn r0, r1\n"
        "   bge 7f\n"
        "   b 6f\n"
        "   .ltorg\n"

        /* No higher than the kept peak, whose time is in r2: if that is recent, save the call. */
        "7: ldr r1, [r7, #" N(PHASE) "]\n"
        "   subs r1, r2\n"
        "   cmp r1, #" N(SHK_SAME_PEAK_SAMPLES) "\n"
        "   bge 6f\n"
        "5: movs r0, #0\n"
        "6: pop {r4-r7}\n"
        : "+r"(r0), "+r"(r1) : [magnitudes] "n"(MAGNITUDES) : "r2", "r3", "cc", "memory");
    return (int32_t)r0;
}

#endif
