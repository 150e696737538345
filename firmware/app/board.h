/* What the application needs of a board. The drivers under chips/ provide it, from the pins and
 * clocks in the board's wiring.h. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

#include "wiring.h"

#define BOARD_BAUD 115200u
#define BOARD_TICK_HZ 250u

#define PIN_IS_TAKEN(pin)                                                                          \
    ((pin) == TX_PIN || (pin) == RX_PIN || (pin) == LED_PIN || (pin) == ADC_PIN ||                 \
     PIN_IS_RESERVED(pin))

#if ECG_LEAD_OFF_PIN < -1 || ECG_LEAD_OFF_PIN >= PIN_COUNT || PIN_IS_TAKEN(ECG_LEAD_OFF_PIN)
#error "ECG_LEAD_OFF_PIN must be a free pin of this board, or -1 for none"
#endif

/* Each tells why the board last restarted, and forgets it. */
bool board_take_fault(uint32_t *address);
bool board_take_watchdog_reset(void);

/* Restarts the board unless fed about every 2 s. It cannot be stopped. */
void board_start_watchdog(void);
void board_feed_watchdog(void);

/* False when the clock did not start. The UART then works, but the ticks have the wrong rate. */
bool board_start_clock(void);

/* Starts the pins, the UART, the converter and the ticks. Call it after board_start_clock. */
void board_start(void);

/* Takes the finished conversion and starts the next. False when none has finished. */
bool board_read_adc(uint16_t *counts);

bool board_lead_is_off(void);
void board_set_led(bool lit);
void board_send(uint8_t byte);

/* Sleeps until the next interrupt, unless there is work already. */
void board_sleep_unless(bool (*has_work)(void));

/* The application provides these two, and the board calls them from interrupts. */
void on_tick(void);
void on_byte(uint8_t byte);

#endif
