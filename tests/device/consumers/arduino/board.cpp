// A 32-bit, 3.3 V Arduino on the host, whose converter gives the counts on standard input.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <iostream>

enum { A0 = 14, HIGH = 1, INPUT_PULLUP = 2 };
static uint32_t now_us = 0xFFF00000u; // wraps after a second

uint32_t micros() { return now_us += 100; }
void pinMode(int, int) {}
int digitalRead(int) { return 0; }
int32_t constrain(int32_t value, int32_t low, int32_t high) { return std::clamp(value, low, high); }

int analogRead(int)
{
    int counts;
    if (!(std::cin >> counts)) {
        std::exit(0);
    }
    return counts;
}

struct {
    void begin(long) {}
    template <typename T> void print(T value) { std::cout << value; }
    template <typename T> void println(T value) { std::cout << value << '\n'; }
} Serial;

#include "Ad8232Advice.ino"

int main()
{
    for (setup(); started;) {
        loop();
    }
    return 1;
}
