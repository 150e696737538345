// What the sketch uses of a 3.3 V Arduino.
#pragma once
#include <stdint.h>
#include <stdio.h>

enum { A0 = 14, HIGH = 1, INPUT_PULLUP = 2 };
#define constrain(value, low, high) ((value) < (low) ? (low) : (value) > (high) ? (high) : (value))

void setup();
void loop();
uint32_t micros();
void pinMode(int pin, int mode);
int digitalRead(int pin);
int analogRead(int pin);

static struct {
    void begin(long) {}
    void print(const char *text) { fputs(text, stdout); }
    void println(const char *text) { puts(text); }
    void println(int number) { printf("%d\n", number); }
} Serial __attribute__((unused));
