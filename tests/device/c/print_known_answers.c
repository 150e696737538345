/* Prints the known answers as the plain C gives them, in the form of their definitions. */
#include <stdio.h>

#include "known_answers.c"

int main(void)
{
    printf("#define SAMPLE_ANSWER 0x%08lXu\n", (unsigned long)sample_answer());
    printf("#define COUNTS_ANSWER 0x%08lXu\n", (unsigned long)counts_answer());
    printf("#define KERNEL_ANSWER 0x%08lXu\n", (unsigned long)kernel_answer());
    return shk_known_answers_hold() ? 0 : 1;
}
