"""Run by Renode's IronPython 2: what is wired to the board in live mode.

`attach FOLDER CHANNEL PIN` plays FOLDER/counts.txt, which has a line for each tick: the converter's
count, and 1 if a lead is off. Each line that the board prints goes to FOLDER/transcript.txt, after
the emulated time in microseconds and the number of counts played when the line began.
"""

import os

from Antmicro.Renode.Peripherals.UART import IUART
from System import Func, Int64, UInt32

ADC_DR = 0x4C
FOR_EVER = -1


class FrontEnd:
    def __init__(self, machine, folder, channel, pin):
        self.machine = machine
        self.adc, self.channel = machine["sysbus.adc"], UInt32(channel)
        self.port = machine["sysbus.gpio" + "ABC"[pin // 16]] if pin >= 0 else None
        self.bit = pin % 16
        self.ticks = self.read_ticks(os.path.join(folder, "counts.txt"))
        self.transcript = os.path.join(folder, "transcript.txt")
        self.playing, self.played, self.line = False, 0, ""
        self.hold_next()
        machine.SystemBus.SetHookAfterPeripheralRead[UInt32](
            self.adc, Func[UInt32, Int64, UInt32](self.on_read)
        )
        for uart in machine.GetPeripheralsOfType[IUART]():
            uart.CharReceived += self.on_byte

    @staticmethod
    def read_ticks(path):
        """The last one stays on the pins."""
        with open(path) as lines:
            for line in lines:
                tick = [int(word) for word in line.split()]
                yield tick
        while True:
            yield tick

    def hold_next(self):
        count, self.lead_is_off = next(self.ticks)
        self.adc.FeedSample(UInt32(count), self.channel, FOR_EVER)

    def on_read(self, value, offset):
        """A tick takes the finished conversion, starts the next, and then reads the pin."""
        if offset == ADC_DR and self.playing:
            if self.port is not None:
                self.port.OnGPIO(self.bit, bool(self.lead_is_off))
            self.played += 1
            self.hold_next()
        return value

    def on_byte(self, byte):
        if not self.line:
            elapsed = self.machine.ElapsedVirtualTime.TimeElapsed
            self.line = str(int(elapsed.TotalMicroseconds)) + " " + str(self.played) + " "
        self.line += chr(byte)
        if chr(byte) == "\n":
            # Live mode ignores the ticks that pass before its greeting ends.
            self.playing = self.playing or "shockable board=" in self.line
            with open(self.transcript, "a") as transcript:
                transcript.write(self.line)
            self.line = ""


def mc_attach(folder, channel, pin):
    FrontEnd(monitor.Machine, str(folder), int(channel), int(pin))
