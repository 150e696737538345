#include "division.h"

#ifdef SHK_M0

#include "assembly.h"

/* Long division. Each step's bit of the quotient goes into the room that the remainder leaves. */
#define NEXT_BIT "lsls %0, #1\n cmp %0, %1\n blo 1f\n subs %0, %2\n1:"

SHK_ONE_COPY uint32_t shk_divide_to_byte(uint32_t dividend, uint32_t divisor)
{
    const uint32_t scaled = divisor << 8;
    __asm__(
        ".syntax unified\n" NEXT_BIT NEXT_BIT NEXT_BIT NEXT_BIT NEXT_BIT NEXT_BIT NEXT_BIT NEXT_BIT
        : "+&l"(dividend)
        : "l"(scaled), "l"(scaled - 1u)
        : "cc");
    return dividend & 0xFFu;
}

#endif
