/* Filling and copying memory. On a Cortex-M0 the C library's fast routines take 300 bytes of flash,
 * for work that comes once a second. */
#ifndef SHK_BYTES_H
#define SHK_BYTES_H

#include <string.h>

#include "arithmetic.h"

#ifdef SHK_M0
void shk_fill(void *memory, uint8_t byte, size_t size);
void shk_copy(void *to, const void *from, size_t size);
#define SHK_ASSIGN(to, from) shk_copy(&(to), &(from), sizeof(to))
#else
#define shk_fill memset
#define shk_copy memcpy
#define SHK_ASSIGN(to, from) ((to) = (from))
#endif

#define SHK_CLEAR(object) shk_fill(&(object), 0, sizeof(object))

#endif
