/* Starts a RISC-V or Thumb program under QEMU's emulation of Linux, with no C library. */
#include <stddef.h>

int main(void);

#ifdef __riscv
enum { READ = 63, WRITE = 64, EXIT = 93 };
#define CALL "ecall"
#define NUMBER "a7"
#define ARGUMENT(n) "a" #n
#else
enum { READ = 3, WRITE = 4, EXIT = 1 };
#define CALL "svc 0"
#define NUMBER "r7"
#define ARGUMENT(n) "r" #n
#endif

static ptrdiff_t linux_call(int number, int first, const void *second, size_t third)
{
    register int which __asm__(NUMBER) = number;
    register ptrdiff_t a __asm__(ARGUMENT(0)) = first;
    register const void *b __asm__(ARGUMENT(1)) = second;
    register size_t c __asm__(ARGUMENT(2)) = third;
    __asm__ volatile(CALL : "+r"(a) : "r"(which), "r"(b), "r"(c) : "memory");
    return a;
}

ptrdiff_t read(int file, void *bytes, size_t count) { return linux_call(READ, file, bytes, count); }

ptrdiff_t write(int file, const void *bytes, size_t count)
{
    return linux_call(WRITE, file, bytes, count);
}

void *memset(void *to, int byte, size_t count)
{
    for (volatile char *next = to; count > 0u; count--) {
        *next++ = (char)byte;
    }
    return to;
}

void *memcpy(void *to, const void *from, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        ((volatile char *)to)[i] = ((const char *)from)[i];
    }
    return to;
}

void _start(void) { (void)linux_call(EXIT, main(), NULL, 0); }
