/* Drives the manual's AED loop with pairs of int16 from standard input, a sample and its marks, and
 * prints each event with its sample. Charging takes 3 s, and the rescuer presses 1 s later. */
#include <stdio.h>

#include "shockable.h"

bool aed_start(void);
void aed_sample(int16_t microvolts, unsigned marks, bool button);

static long sample, charged_at;

void announce(const char *message) { printf("%ld %s\n", sample, message); }
bool is_charged(void) { return sample >= charged_at; }
void deliver(void) { announce("DELIVER"); }
void disarm(void) { announce("DISARM"); }

void charge(void)
{
    charged_at = sample + 3 * SHK_SAMPLE_RATE_HZ;
    announce("CHARGE");
}

int main(void)
{
    int16_t pair[2];
    if (!aed_start()) {
        return 1;
    }
    for (; fread(pair, sizeof pair, 1, stdin) == 1; sample++) {
        aed_sample(pair[0], (unsigned)pair[1], sample >= charged_at + SHK_SAMPLE_RATE_HZ);
    }
    return 0;
}
