// Reads an AD8232 heart monitor and prints advice at 115200 baud. Not a certified medical device.
//
// Connect a body only to an isolated, battery-powered board: never while USB is plugged in.
// Develop with an ECG simulator.
//
// It needs a 32-bit board, so not an Uno R3, a Mega or a classic Nano.
// AD8232: 3.3V and GND to the board's, OUTPUT to A0, LO+ and LO- to LEAD_OFF_PINS.
#include <shockable.h>

const int ECG_PIN = A0;
#ifdef ARDUINO_ARCH_ESP32
const int LEAD_OFF_PINS[] = {4, 5}; // 3 is the first ESP32's serial input, which rests high
#else
const int LEAD_OFF_PINS[] = {2, 3};
#endif
const uint8_t MAINS_HZ = 60;

const int32_t GAIN = 1100;       // that of the usual AD8232 board
const int32_t SUPPLY_MV = 3300;  // the AD8232's; its output rests at half of this
const int32_t HEADROOM_MV = 100; // an output this near either end of the supply is saturated
#if defined(ARDUINO_UNOR4_MINIMA) || defined(ARDUINO_UNOR4_WIFI)
const int32_t FULL_SCALE_MV = 5000; // of the converter; check your board's
#else
const int32_t FULL_SCALE_MV = 3300;
#endif

const uint32_t PERIOD_US = 1000000UL / SHK_SAMPLE_RATE_HZ;
const char *const ADVICE[] = {"no-shock", "shock", "asystole", "noise"};

shk_detector detector;
bool started, leadWasOff;
uint32_t dueUs;

int16_t microvoltsOnTheSkin(int32_t outputUv)
{
    const int32_t microvolts = (outputUv - SUPPLY_MV * 500) / GAIN;
    return (int16_t)constrain(microvolts, -32767, 32767);
}

int32_t readOutputUv()
{
#ifdef ARDUINO_ARCH_ESP32
    return (int32_t)analogReadMilliVolts(ECG_PIN) * 1000; // calibrated, where analogRead is not
#else
    return analogRead(ECG_PIN) * FULL_SCALE_MV * 125 / 128; // 10 bits; 1000 / 1024 is 125 / 128
#endif
}

bool leadIsOff()
{
    return digitalRead(LEAD_OFF_PINS[0]) == HIGH || digitalRead(LEAD_OFF_PINS[1]) == HIGH;
}

void setup()
{
    Serial.begin(115200);
    pinMode(LEAD_OFF_PINS[0], INPUT_PULLUP); // so that a missing wire reads as a loose lead
    pinMode(LEAD_OFF_PINS[1], INPUT_PULLUP);

    shk_config config = shk_default_config();
    config.mains_hz = MAINS_HZ;
    config.rail_low_uv = microvoltsOnTheSkin(HEADROOM_MV * 1000);
    config.rail_high_uv = microvoltsOnTheSkin((SUPPLY_MV - HEADROOM_MV) * 1000);
    started = shk_init(&detector, &config) == SHK_OK;
    Serial.println(started ? "shockable: analysing" : "shockable: did not start");
    dueUs = micros();
}

void loop()
{
    const int32_t lateUs = (int32_t)(micros() - dueUs);
    if (!started || lateUs < 0) {
        return;
    }
    dueUs += PERIOD_US;

    if (leadIsOff()) {
        if (!leadWasOff) {
            Serial.println("advice=noise reason=lead-off");
            shk_reset(&detector); // nothing from before counts once the lead is back
        }
        leadWasOff = true;
        return;
    }
    leadWasOff = false;

    // A sample whose turn has passed is missing. Keep whatever you add to loop() under 4 ms.
    const bool missed = lateUs >= (int32_t)PERIOD_US;
    const int16_t sample = missed ? SHK_INVALID_SAMPLE : microvoltsOnTheSkin(readOutputUv());
    shk_result result;
    if (shk_push(&detector, sample, &result)) {
        Serial.print("advice=");
        Serial.print(ADVICE[result.advice]);
        Serial.print(" rate_bpm=");
        Serial.println(result.rate_bpm);
    }
}
