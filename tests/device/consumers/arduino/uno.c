/* uno SKETCH.elf: runs it on simavr's ATmega328P, and prints what it prints. Standard input has a
 * number of millivolts at A0 for each 4 ms, or -1 for a loose lead. */
#include <stdio.h>

#include <simavr/avr_adc.h>
#include <simavr/avr_extint.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_elf.h>

#define HZ 16000000u

static void print(struct avr_irq_t *irq, uint32_t byte, void *unused)
{
    (void)irq, (void)unused;
    putchar((int)byte);
}

int main(int count, char **words)
{
    static elf_firmware_t firmware;
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    if (count != 2 || elf_read_firmware(words[1], &firmware) != 0 || avr_init(avr) != 0) {
        return 1;
    }
    avr_load_firmware(avr, &firmware);
    avr->frequency = HZ;
    avr->vcc = avr->avcc = avr->aref = 5000;
    avr_extint_set_strict_lvl_trig(avr, 0, 0); /* or it looks at pins 2 and 3 on every cycle */
    avr_extint_set_strict_lvl_trig(avr, 1, 0);
    uint32_t no_echo_or_sleep = 0;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_echo_or_sleep);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), print,
                            NULL);

    avr_cycle_count_t until = 0;
    for (int millivolts; scanf("%d", &millivolts) == 1;) {
        avr_ioport_external_t lead_off = {.name = 'D', .mask = 0xC, .value = millivolts < 0 ? 4 : 0};
        avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('D'), &lead_off);
        avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('D'), 2), millivolts < 0);
        avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0),
                      millivolts < 0 ? 3300u : (uint32_t)millivolts);
        for (until += HZ / 250u; avr->cycle < until;) {
            if (avr_run(avr) == cpu_Crashed) {
                return 1;
            }
        }
    }
    return 0;
}
