/* board.h on the nRF51. Names and offsets follow Nordic's register description, nrf51.svd. */
#include "board.h"
#include "cortex_m.h"

#define CLOCK_TASKS_HFCLKSTART REGISTER(0x40000000u)
#define CLOCK_EVENTS_HFCLKSTARTED REGISTER(0x40000100u)
#define POWER_RESETREAS REGISTER(0x40000400u)
#define POWER_EVENTS_POFWARN REGISTER(0x40000108u)
#define POWER_POFCON REGISTER(0x40000510u)
#define POFCON_WARN_UNDER_2_5_V (1u | 2u << 1)
#define RESETREAS_DOG BIT(1)
#define RESETREAS_LOCKUP BIT(3)

#define UART0_TASKS_STARTRX REGISTER(0x40002000u)
#define UART0_TASKS_STARTTX REGISTER(0x40002008u)
#define UART0_EVENTS_RXDRDY REGISTER(0x40002108u)
#define UART0_EVENTS_TXDRDY REGISTER(0x4000211Cu)
#define UART0_INTENSET REGISTER(0x40002304u)
#define UART0_ENABLE REGISTER(0x40002500u)
#define UART0_PSELTXD REGISTER(0x4000250Cu)
#define UART0_PSELRXD REGISTER(0x40002514u)
#define UART0_RXD REGISTER(0x40002518u)
#define UART0_TXD REGISTER(0x4000251Cu)
#define UART0_BAUDRATE REGISTER(0x40002524u)
#define UART_ENABLED 4u
#define UART_BAUD_115200 0x01D7E000u
#define UART_INTEN_RXDRDY BIT(2)
#define UART0_IRQ 2u

#define ADC_TASKS_START REGISTER(0x40007000u)
#define ADC_EVENTS_END REGISTER(0x40007100u)
#define ADC_ENABLE REGISTER(0x40007500u)
#define ADC_CONFIG REGISTER(0x40007504u)
#define ADC_RESULT REGISTER(0x40007508u)
#define ADC_RES_10_BITS 2u
#define ADC_INPSEL_THIRD_OF_INPUT (2u << 2)
#define ADC_REFSEL_THIRD_OF_SUPPLY (3u << 5)
#define ADC_PSEL(input) BIT(8 + (input))

#define TIMER0_TASKS_START REGISTER(0x40008000u)
#define TIMER0_EVENTS_COMPARE REGISTER(0x40008140u)
#define TIMER0_SHORTS REGISTER(0x40008200u)
#define TIMER0_INTENSET REGISTER(0x40008304u)
#define TIMER0_PRESCALER REGISTER(0x40008510u)
#define TIMER0_CC REGISTER(0x40008540u)
#define TIMER_SHORTS_COMPARE0_CLEAR BIT(0)
#define TIMER_INTEN_COMPARE0 BIT(16)
#define TIMER_PRESCALER_1_MHZ 4u
#define TIMER0_IRQ 8u

#define WDT_TASKS_START REGISTER(0x40010000u)
#define WDT_CRV REGISTER(0x40010504u)
#define WDT_RR REGISTER(0x40010600u)
#define WDT_RELOAD 0x6E524635u
#define WDT_HZ 32768u

#define GPIO_OUTSET REGISTER(0x50000508u)
#define GPIO_OUTCLR REGISTER(0x5000050Cu)
#define GPIO_IN REGISTER(0x50000510u)
#define GPIO_PIN_CNF(pin) REGISTER(0x50000700u + 4u * (pin))
#define PIN_OUTPUT 3u
#define PIN_INPUT_PULLED_UP (3u << 2)

static void uart_handler(void)
{
    while (UART0_EVENTS_RXDRDY != 0u) {
        UART0_EVENTS_RXDRDY = 0u; /* first, since reading RXD raises it for the next byte */
        on_byte((uint8_t)UART0_RXD);
    }
}

/* The nRF51 has no SysTick. */
static void timer_handler(void)
{
    TIMER0_EVENTS_COMPARE = 0u;
    on_tick();
}

CHIP_VECTORS static const handler vectors[32] = {
    [UART0_IRQ] = uart_handler,
    [TIMER0_IRQ] = timer_handler,
};

/* This chip restarts at once from a lock-up, which on others waits for the watchdog. */
bool board_take_watchdog_reset(void)
{
    const uint32_t reasons = POWER_RESETREAS;
    POWER_RESETREAS = reasons; /* writing 1 clears a flag */
    return (reasons & (RESETREAS_DOG | RESETREAS_LOCKUP)) != 0u;
}

void board_start_watchdog(void)
{
    WDT_CRV = 2u * WDT_HZ;
    WDT_TASKS_START = 1u;
}

void board_feed_watchdog(void) { WDT_RR = WDT_RELOAD; }

bool board_start_clock(void)
{
    CLOCK_EVENTS_HFCLKSTARTED = 0u;
    CLOCK_TASKS_HFCLKSTART = 1u;
    return wait_for(&CLOCK_EVENTS_HFCLKSTARTED, 1u, 1u);
}

static void start_pins(void)
{
    GPIO_OUTCLR = BIT(LED_PIN) | BIT(LED_CATHODE_PIN);
    GPIO_OUTSET = BIT(TX_PIN);
    GPIO_PIN_CNF(LED_PIN) = PIN_OUTPUT;
    GPIO_PIN_CNF(LED_CATHODE_PIN) = PIN_OUTPUT;
    GPIO_PIN_CNF(TX_PIN) = PIN_OUTPUT;
    GPIO_PIN_CNF(RX_PIN) = PIN_INPUT_PULLED_UP;
#if ECG_LEAD_OFF_PIN >= 0
    GPIO_PIN_CNF(ECG_LEAD_OFF_PIN) = PIN_INPUT_PULLED_UP;
#endif
}

static void start_uart(void)
{
    UART0_PSELTXD = TX_PIN;
    UART0_PSELRXD = RX_PIN;
    UART0_BAUDRATE = UART_BAUD_115200;
    UART0_ENABLE = UART_ENABLED;
    UART0_INTENSET = UART_INTEN_RXDRDY;
    UART0_TASKS_STARTTX = 1u;
    UART0_TASKS_STARTRX = 1u;
    enable_interrupt(UART0_IRQ);
}

/* A third of the supply is a valid reference only from 2.5 V, which two tired cells do not give. */
static void start_adc(void)
{
    POWER_POFCON = POFCON_WARN_UNDER_2_5_V;
    ADC_CONFIG = ADC_RES_10_BITS | ADC_INPSEL_THIRD_OF_INPUT | ADC_REFSEL_THIRD_OF_SUPPLY |
                 ADC_PSEL(ADC_CHANNEL);
    ADC_ENABLE = 1u;
    ADC_TASKS_START = 1u;
}

static void start_ticks(void)
{
    TIMER0_PRESCALER = TIMER_PRESCALER_1_MHZ;
    TIMER0_CC = 1000000u / BOARD_TICK_HZ;
    TIMER0_SHORTS = TIMER_SHORTS_COMPARE0_CLEAR;
    TIMER0_INTENSET = TIMER_INTEN_COMPARE0;
    TIMER0_TASKS_START = 1u;
    enable_interrupt(TIMER0_IRQ);
}

void board_start(void)
{
    start_pins();
    start_uart();
    start_adc();
    start_ticks();
}

bool board_read_adc(uint16_t *counts)
{
    const bool finished = ADC_EVENTS_END != 0u;
    *counts = (uint16_t)ADC_RESULT;
    ADC_EVENTS_END = 0u;
    ADC_TASKS_START = 1u;
    return finished && POWER_EVENTS_POFWARN == 0u;
}

bool board_lead_is_off(void)
{
#if ECG_LEAD_OFF_PIN >= 0
    return (GPIO_IN & BIT(ECG_LEAD_OFF_PIN)) != 0u;
#else
    return false;
#endif
}

void board_set_led(bool lit)
{
    if (lit) {
        GPIO_OUTSET = BIT(LED_PIN);
    } else {
        GPIO_OUTCLR = BIT(LED_PIN);
    }
}

void board_send(uint8_t byte)
{
    UART0_EVENTS_TXDRDY = 0u;
    UART0_TXD = byte;
    (void)wait_for(&UART0_EVENTS_TXDRDY, 1u, 1u);
}
