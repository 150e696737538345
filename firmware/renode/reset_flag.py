"""Run by Renode's IronPython 2. Its watchdog resets the chip but sets no flag in RCC_CSR, so this
keeps IWDGRSTF as the STM32F4 does: set by expiry, kept through the reset, cleared by RMVF."""

from System import Func, Int64, UInt32
from System.Reflection import BindingFlags

RCC_CSR, RMVF, IWDGRSTF = 0x74, 1 << 24, 1 << 29


class ResetFlag:
    def __init__(self, machine):
        self.flags = 0
        watchdog, rcc = machine["sysbus.watchdog"], machine["sysbus.rcc"]
        private = BindingFlags.NonPublic | BindingFlags.Instance
        timer = watchdog.GetType().GetField("watchdogTimer", private).GetValue(watchdog)
        timer.LimitReached += self.expire
        hook = Func[UInt32, Int64, UInt32]
        machine.SystemBus.SetHookAfterPeripheralRead[UInt32](rcc, hook(self.read))
        machine.SystemBus.SetHookBeforePeripheralWrite[UInt32](rcc, hook(self.write))

    def expire(self):
        self.flags = IWDGRSTF

    def read(self, value, offset):
        return UInt32(value | self.flags) if offset == RCC_CSR else value

    def write(self, value, offset):
        if offset == RCC_CSR and value & RMVF:
            self.flags = 0
        return value


ResetFlag(monitor.Machine)
