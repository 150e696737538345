#include "bytes.h"

#ifdef SHK_M0

/* Volatile, or a compiler would turn each loop back into the library's call. */

void shk_fill(void *memory, uint8_t byte, size_t size)
{
    volatile uint8_t *const bytes = memory;
    while (size > 0u) {
        bytes[--size] = byte;
    }
}

void shk_copy(void *to, const void *from, size_t size)
{
    volatile uint8_t *const copy = to;
    const uint8_t *const original = from;
    while (size-- > 0u) {
        copy[size] = original[size];
    }
}

#endif
