/* Division, which a Cortex-M0 does in software. */
#ifndef SHK_DIVISION_H
#define SHK_DIVISION_H

#include "arithmetic.h"

#ifdef SHK_M0

/* For a positive divisor. The library's signed division is 470 bytes more. */
SHK_INLINE int32_t shk_divide(int32_t dividend, int32_t divisor)
{
    const int32_t size = (int32_t)((uint32_t)shk_abs(dividend) / (uint32_t)divisor);
    return dividend < 0 ? -size : size;
}

/* For a quotient under 256 and a divisor under 2^23. */
uint32_t shk_divide_to_byte(uint32_t dividend, uint32_t divisor);

#else

#define shk_divide(dividend, divisor) ((dividend) / (divisor))
#define shk_divide_to_byte(dividend, divisor) ((dividend) / (divisor))

#endif
#endif
