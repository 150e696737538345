/* Scaling and rounding for every stage.
 *
 * A signal is an int32_t in units of 1/8 uV, saturated at +-SHK_LIMIT. The one rounding rule is
 * C's own: a quotient is truncated toward zero. That only ever takes energy out of a filter, so
 * none has a limit cycle, and it treats both polarities alike. */
#ifndef SHK_ARITHMETIC_H
#define SHK_ARITHMETIC_H

#include <limits.h>

#include "shockable.h"

#if INT_MAX < 2147483647
#error "shockable needs an int of 32 bits or more: with this compiler its sums would overflow"
#endif

#define SHK_UNITS_PER_UV 8
#define SHK_SIGNAL_BITS 18
#define SHK_LIMIT 262143 /* 2^18 - 1 units, just under 32.768 mV */

/* The processors that have tuned forms beside the plain C. */
#if defined(__GNUC__) && defined(__ARMEL__) && !defined(SHK_PORTABLE)
#if defined(__ARM_ARCH_6M__)
#define SHK_M0
#define SHK_TUNED
#elif defined(__ARM_FEATURE_DSP) && defined(__thumb2__)
#define SHK_DSP
#define SHK_TUNED
#endif
#endif

/* The Python bindings bring a kernel of their own for x86-64. */
#if defined(SHK_BINDINGS) && defined(__SSE2__) && !defined(SHK_PORTABLE)
#define SHK_HOST_KERNEL
#endif

/* Hints for speed; none changes a result. The proof and the coverage test go without them. */
#if defined(__GNUC__) && !defined(SHK_NO_HINTS)
#define SHK_INLINE static inline __attribute__((always_inline))
#define SHK_OUT_OF_LINE __attribute__((noinline))
#define SHK_RARELY(condition) __builtin_expect(condition, 0)
#else
#define SHK_INLINE static inline
#define SHK_OUT_OF_LINE
#define SHK_RARELY(condition) (condition)
#endif
/* Hides where a pointer came from. A Cortex-M0 reaches only 31 bytes or words from a register, and
 * GCC would rather work each far address out anew than keep one. */
#ifdef SHK_TUNED
#define SHK_KEEP(pointer) __asm__("" : "+l"(pointer))
#else
#define SHK_KEEP(pointer) (void)(pointer)
#endif
/* Beside the network, a Cortex-M0 is shorter of flash than of time. */
#if defined(__GNUC__) && __GNUC__ >= 8 && defined(__thumb__) &&                                    \
    (defined(__thumb2__) || defined(SHK_RULES_ONLY))
#define SHK_UNROLLS
#define SHK_UNROLL _Pragma("GCC unroll 10")
#else
#define SHK_UNROLL
#endif

/* For any value but INT32_MIN. */
SHK_INLINE int32_t shk_abs(int32_t value) { return value < 0 ? -value : value; }

/* value / 2^shift, saturated at +-(2^bits - 1). */
SHK_INLINE int32_t shk_scale_down(int32_t value, unsigned shift, unsigned bits)
{
    const int32_t limit = ((int32_t)1 << bits) - 1;
    const int32_t quotient = value / ((int32_t)1 << shift);
    if (SHK_RARELY(quotient < -limit || quotient > limit)) {
        return quotient < 0 ? -limit : limit;
    }
    return quotient;
}

/* For whole numbers, n >= a / b exactly when n >= shk_divide_up(a, b), and a / b > n exactly when
 * shk_divide_up(a, b) > n: a comparison with a fraction loses nothing. Needs a + b < 2^32. */
SHK_INLINE uint32_t shk_divide_up(uint32_t dividend, uint32_t divisor)
{
    return (dividend + (divisor - 1u)) / divisor;
}

#endif
