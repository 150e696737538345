"""What QEMU forgives: the drivers run against registers that ignore an unclocked peripheral, and
the clocks, baud rate and pins are worked out from what they hold afterwards.

It shows what the drivers write, not that a chip accepts it.
"""

from collections import defaultdict

import pytest
from unicorn import arm_const

from device.rigs import image_of
from shockable.device.cost.processor import cortex_m
from shockable.device.elf import read_symbols
from shockable.device.project import find_board

SYSTICK_RELOAD, NVIC_ENABLE, IWDG = 0xE000E014, 0xE000E100, 0x40003000


def started(board, gates, answer, converts=None):
    """The registers after start-up. `gates` gives a block's enable bit, and `answer` the flags.

    `converts` is what a reading of the converter must then return.
    """
    image, registers = image_of(board), defaultdict(int)

    def clocked(address):
        gate = gates.get(address & ~0x3FF)
        return gate is None or registers[gate[0]] >> gate[1] & 1

    def write(_cpu, offset, _size, value, base):
        assert clocked(base + offset), f"wrote {base + offset:#x} before its clock was on"
        registers[base + offset] = value

    def read(_cpu, offset, _size, base):
        return answer(base + offset, registers[base + offset])

    cpu = cortex_m(find_board(board).cpu)
    flash = 0 if board == "microbit" else 0x08000000
    cpu.mem_map(flash, 0x20000)
    cpu.mem_write(flash, image.bin.read_bytes())
    cpu.mem_map(0x20000000, 0x2000)
    for base in (0x40000000, 0x50000000, 0xE0000000):
        cpu.mmio_map(base, 0x30000, read, base, write, base)
    functions = {symbol.name: symbol.address for symbol in read_symbols(image.elf)}

    def call(name):
        cpu.reg_write(arm_const.UC_ARM_REG_R0, 0x20001000)
        cpu.reg_write(arm_const.UC_ARM_REG_SP, 0x20002000)
        cpu.reg_write(arm_const.UC_ARM_REG_LR, flash + 0x1F001)
        cpu.emu_start(functions[name] | 1, flash + 0x1F000)
        return cpu.reg_read(arm_const.UC_ARM_REG_R0)

    call("board_start_watchdog")
    assert call("board_start_clock") == 1
    call("board_start")
    call("board_feed_watchdog")
    assert converts is None or call("board_read_adc") == converts
    return registers


def bits(value, lowest, width=1):
    return value >> lowest & (1 << width) - 1


def stm32_flags(control, configuration, adc_cr2=None, has_crystal=True):
    def answer(address, value):
        if address == control:  # HSERDY follows HSEON, and PLLRDY follows PLLON
            return value | (value & (has_crystal << 16 | 1 << 24)) << 1
        if address == configuration:  # SWS follows SW
            return value & ~0xC | (value & 3) << 2
        return value & ~0xC if address == adc_cr2 else value  # calibration ends at once

    return answer


def assert_stm32_basics(registers, core_hz, usart, usart_hz, interrupt, lsi_hz):
    assert core_hz / (registers[SYSTICK_RELOAD] + 1) == 250
    assert registers[SYSTICK_RELOAD - 4] == 7
    assert usart_hz / registers[usart + 8] == pytest.approx(115200, rel=0.005)
    assert registers[usart + 12] == 0x202C
    assert registers[NVIC_ENABLE + 4] == 1 << interrupt - 32
    assert (4 << registers[IWDG + 4]) * registers[IWDG + 8] / lsi_hz == 2
    assert registers[IWDG] == 0xAAAA


@pytest.mark.parametrize(
    ("board", "crystal_mhz", "top_mhz", "uart", "serial_pins", "led", "analog", "channel", "lead"),
    [
        ("netduinoplus2", 25, 168, 1, ["B6", "B7"], "A10", "C0", 10, "A3"),
        ("nucleo_f401re", None, 84, 2, ["A2", "A3"], "A5", "A0", 0, "A1"),
    ],
)
def test_stm32f4(board, crystal_mhz, top_mhz, uart, serial_pins, led, analog, channel, lead):
    rcc, adc, usarts = 0x40023800, 0x40012000, {1: 0x40011000, 2: 0x40004400}
    gates = {0x40020000 + 0x400 * port: (rcc + 0x30, port) for port in range(3)}
    gates |= {usarts[1]: (rcc + 0x44, 4), usarts[2]: (rcc + 0x40, 17), adc: (rcc + 0x44, 8)}
    registers = started(board, gates, stm32_flags(rcc, rcc + 8, None, crystal_mhz is not None))

    pll, configuration = registers[rcc + 4], registers[rcc + 8]
    reference_mhz = (crystal_mhz if bits(pll, 22) else 16) / bits(pll, 0, 6)
    oscillator_mhz = reference_mhz * bits(pll, 6, 9)
    assert 1 <= reference_mhz <= 2 and 192 <= oscillator_mhz <= 432
    assert oscillator_mhz / (2 * bits(pll, 16, 2) + 2) == top_mhz
    assert bits(configuration, 0, 2) == 2 and bits(configuration, 4, 4) == 0
    apb1, apb2 = (top_mhz / 2 ** max(0, bits(configuration, at, 3) - 3) for at in (10, 13))
    assert apb1 <= 42 and apb2 <= 84
    assert top_mhz <= 30 * (bits(registers[0x40023C00], 0, 3) + 1)
    usart_hz = 1e6 * (apb2 if uart == 1 else apb1)
    assert_stm32_basics(registers, top_mhz * 1e6, usarts[uart], usart_hz, 36 + uart, 32000)

    def field(pin, offset, width):
        at = int(pin[1:]) * width
        port = 0x40020000 + 0x400 * "ABC".index(pin[0])
        return bits(registers[port + offset + at // 32 * 4], at % 32, width)

    assert [(field(pin, 0, 2), field(pin, 0x20, 4)) for pin in serial_pins] == [(2, 7)] * 2
    assert [field(pin, 0, 2) for pin in (led, analog, lead)] == [1, 3, 0]
    assert (field(lead, 0x0C, 2), field(analog, 0x0C, 2)) == (1, 0)
    assert apb2 / (2 * bits(registers[adc + 0x304], 16, 2) + 2) <= 36
    assert (registers[adc + 0x34], registers[adc + 8]) == (channel, 1 << 30 | 1)
    assert bits(registers[adc + 0x0C] << 30 | registers[adc + 0x10], 3 * channel, 3) == 7


def test_stm32vldiscovery():
    rcc, adc, usart, port_a, port_c = 0x40021000, 0x40012400, 0x40013800, 0x40010800, 0x40011000
    gates = {
        block: (rcc + 0x18, bit) for block, bit in {port_a: 2, port_c: 4, adc: 9, usart: 14}.items()
    }
    registers = started("stm32vldiscovery", gates, stm32_flags(rcc, rcc + 4, adc + 8))

    configuration = registers[rcc + 4]
    assert bits(configuration, 0, 2) == 2 and bits(configuration, 4, 10) == 0
    assert bits(configuration, 16, 2) == 1 and 8 * (bits(configuration, 18, 4) + 2) == 24
    assert 24 / (2 * bits(configuration, 14, 2) + 2) <= 12
    assert_stm32_basics(registers, 24e6, usart, 24e6, 37, 40000)
    assert (registers[port_a], registers[port_a + 4], registers[port_c + 4]) == (0x800, 0x8A0, 0x20)
    assert (registers[adc + 0x34], registers[adc + 8]) == (1, 1 << 22 | 1 << 20 | 7 << 17 | 1)


def test_microbit():
    registers = started("microbit", {}, lambda address, value: value or address == 0x40000100)
    uart, adc, timer, watchdog, pins = 0x40002000, 0x40007000, 0x40008000, 0x40010000, 0x50000700

    tasks = (0x40000000, uart, uart + 8, adc, timer, watchdog)
    assert [registers[task] for task in tasks] == [1] * 6
    assert [registers[uart + offset] for offset in (0x500, 0x50C, 0x514)] == [4, 24, 25]
    assert registers[uart + 0x524] * 16e6 / 2**32 == pytest.approx(115200, rel=0.005)
    assert 16e6 / 2 ** registers[timer + 0x510] / registers[timer + 0x540] == 250
    assert (registers[adc + 0x500], registers[adc + 0x504]) == (1, 0x106A)  # 10 bits of AIN4
    assert (registers[watchdog + 0x504] / 32768, registers[watchdog + 0x600]) == (2, 0x6E524635)
    assert [registers[pins + 4 * pin] for pin in (4, 13, 24, 25, 2)] == [3, 3, 3, 12, 12]


@pytest.mark.parametrize("supply_is_low", [False, True])
def test_the_microbit_takes_no_reading_under_2_5_volts(supply_is_low):
    events = {0x40000100: 1, 0x40007100: 1, 0x40000108: int(supply_is_low)}
    registers = started(
        "microbit", {}, lambda at, value: events.get(at, value), converts=not supply_is_low
    )
    assert registers[0x40000510] == 0b101  # the power-fail comparator is on, at 2.5 V
