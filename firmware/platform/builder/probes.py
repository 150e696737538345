"""Lists the debug probes that are attached, without opening one."""

import json
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

ST = 0x0483
ST_LINKS = {0x3744, 0x3748, 0x374A, 0x374B, 0x374D, 0x374E, 0x374F, 0x3752, 0x3753, 0x3754, 0x3757}
DAPLINK = (0x0D28, 0x0204)
RAW_SERIAL_LENGTH = 12


class Probe(NamedTuple):
    serial: str
    name: str


def seen_by_pyocd(program: str) -> list[Probe]:
    try:
        done = subprocess.run(
            [program, "json", "--probes"], stdin=subprocess.DEVNULL, capture_output=True, timeout=30
        )
        return [
            Probe(each["unique_id"], each["info"]) for each in json.loads(done.stdout)["boards"]
        ]
    except (subprocess.TimeoutExpired, ValueError, KeyError):
        return []  # the upload will say what is wrong


def seen_by_openocd(cmsis_dap: bool) -> list[Probe]:
    """Those of one kind. OpenOCD cannot list them, and would take the first that it met."""
    found = []
    for vendor, product, serial, name in _usb_devices():
        if cmsis_dap and ((vendor, product) == DAPLINK or "CMSIS-DAP" in name):
            found.append(Probe(serial, name))
        elif not cmsis_dap and vendor == ST and product in ST_LINKS:
            if len(serial) == RAW_SERIAL_LENGTH:  # an old ST-LINK's, which OpenOCD takes as hex
                serial = "".join(f"{ord(letter) & 0xFF:02X}" for letter in serial)
            found.append(Probe(serial, name))
    return found


def _usb_devices() -> list[tuple[int, int, str, str]]:
    """All of them on Linux; elsewhere those with a serial port."""
    devices = Path(os.environ.get("SYSFS_PATH", "/sys"), "bus", "usb", "devices")
    if not devices.is_dir():
        from serial.tools.list_ports import comports

        ports = {
            (p.vid, p.pid, p.serial_number or "", p.product or "") for p in comports() if p.vid
        }
        return sorted(ports)
    return [
        (int(_read(folder / "idVendor"), 16), int(_read(folder / "idProduct"), 16),
         _read(folder / "serial"), _read(folder / "product"))
        for folder in sorted(devices.iterdir())
        if (folder / "idVendor").is_file()
    ]  # fmt: skip


def _read(file: Path) -> str:
    return file.read_bytes().decode(errors="replace").removesuffix("\n") if file.is_file() else ""
