/* For the functions that are written in assembly.
 *
 * Each is an ordinary C function around one asm statement, which takes its arguments in r0 to r2,
 * names what it destroys and saves every other register itself. So whatever a compiler's flags add
 * to the function (a stack canary, a profiler's calls, a frame pointer) lies outside the statement
 * and cannot change its work. */
#ifndef SHK_ASSEMBLY_H
#define SHK_ASSEMBLY_H

/* A macro's value as text. */
#define SHK_QUOTE(text) #text
#define N(number) SHK_QUOTE(number)

/* One copy, so that the known answers try the very code that the signal passes through. */
#ifdef __clang__
#define SHK_ONE_COPY __attribute__((noinline))
#else
#define SHK_ONE_COPY __attribute__((noinline, noclone))
#endif

#endif
