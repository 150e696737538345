// Standard input has the converter's count for each 4 ms, or -1 for a loose lead.
#include "Arduino.h"

static uint32_t now_us = 0xFFF00000u; // wraps after a second
static int counts;

uint32_t micros() { return now_us; }
void pinMode(int, int) {}
int digitalRead(int pin) { return pin == 3 && counts < 0; }
int analogRead(int pin) { return pin == A0 ? counts : 0; }

int main()
{
    setup();
    while (scanf("%d", &counts) == 1) {
        for (int step = 0; step < 40; step++, now_us += 100u) {
            loop();
        }
    }
}
