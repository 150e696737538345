/* Gives the README's example its surroundings: microvolts come on standard input, and 32767
 * starts a new analysis. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

void start_analysis(void);
void on_sample(int16_t microvolts);

void fail(void) { exit(1); }

void announce_shock(void) { puts("shock"); }

int main(void)
{
    start_analysis();
    for (short microvolts; scanf("%hd", &microvolts) == 1;) {
        if (microvolts == INT16_MAX) {
            start_analysis();
        } else {
            on_sample(microvolts);
        }
    }
    return 0;
}
