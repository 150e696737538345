/* Pushes the samples of matrix_signal.h through every method, and prints each stage's hash and how
 * often each advice was given. On a Cortex-M it runs with no drivers, and prints by semihosting. */
#include "shockable_probe.h"

#include "matrix_signal.h"

#define UNWATCHED __attribute__((no_instrument_function))

#ifdef __arm__

UNWATCHED __attribute__((noinline)) static void ask_host(uintptr_t request, uintptr_t argument)
{
    register uintptr_t r0 __asm__("r0") = request;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

static void print(const char *text) { ask_host(0x04, (uintptr_t)text); }

#else

#include <stdio.h>

static void print(const char *text) { fputs(text, stdout); }

#endif

static void print_numbers(const uint32_t numbers[], unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        char text[10] = "........ ";
        for (unsigned digit = 0; digit < 8u; digit++) {
            text[digit] = "0123456789abcdef"[(numbers[i] >> (28u - 4u * digit)) & 15u];
        }
        print(text);
    }
    print("\n");
}

int main(void)
{
    for (uint8_t method = 0; method <= SHK_METHOD_NET; method++) {
        shk_detector detector;
        shk_config config = shk_default_config();
        uint32_t hashes[SHK_PROBE_STAGES] = {0};
        uint32_t advice[SHK_NOISE + 1] = {0};
        config.method = method;
        config.mains_hz = method == SHK_METHOD_NET ? 50 : 60;
        const uint32_t status = (uint32_t)shk_init(&detector, &config);
        for (unsigned i = 0; i < sizeof samples / sizeof samples[0]; i++) {
            shk_result result;
            if (shk_push(&detector, samples[i], &result)) {
                advice[result.advice]++;
            }
            shk_probe_hash(&detector, hashes);
        }
        print_numbers(&status, 1);
        print_numbers(advice, SHK_NOISE + 1);
        print_numbers(hashes, SHK_PROBE_STAGES);
    }
    return 0;
}

#ifdef __arm__

#define KEPT UNWATCHED __attribute__((used))

/* A profiler's hooks may destroy every register that a call may. */
#define HOOK(name)                                                                                 \
    KEPT __attribute__((noinline)) void name(void *function, void *caller)                         \
    {                                                                                              \
        (void)function;                                                                            \
        (void)caller;                                                                              \
        __asm__ volatile(".syntax unified\n movs r0, #1\n movs r1, #1\n movs r2, #1\n"             \
                         "movs r3, #1\n mov r12, r0"                                               \
                         :                                                                         \
                         :                                                                         \
                         : "r0", "r1", "r2", "r3", "r12", "cc");                                   \
    }
HOOK(__cyg_profile_func_enter)
HOOK(__cyg_profile_func_exit)

__attribute__((used)) const uintptr_t __stack_chk_guard = 0x5EC0DE00u;

KEPT void __stack_chk_fail(void)
{
    print("fault\n");
    ask_host(0x18, 0x20023); /* exit: a run-time error */
}

KEPT void reset(void)
{
#ifdef __ARM_FP
    *(volatile uint32_t *)0xE000ED88u = 0xFu << 20; /* CPACR: the FPU may be used */
    __asm__ volatile("dsb\n isb" : : : "memory");
#endif
    int (*volatile const not_inlined)(void) = main; /* or it might use the FPU too soon */
    not_inlined();
    ask_host(0x18, 0x20026); /* exit: done */
}

/* The stack, reset, NMI and hard fault. */
__attribute__((used, section(".vectors"))) void (*const vectors[])(void) = {
    (void (*)(void))STACK_TOP,
    reset,
    __stack_chk_fail,
    __stack_chk_fail,
};

#endif
