"""What the release's tests and make_fixtures.py share. It uses the public interfaces alone."""

import inspect
import re
import subprocess
import zlib
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import serial
import wfdb

import shockable
from shockable import features

HERE = Path(__file__).resolve().parent
FIXTURES = HERE / "fixtures"
CORE = HERE.parents[1] / "firmware" / "core"


def samples_of(record):
    return np.fromfile(FIXTURES / "steady" / f"{record}.dat", "<i2")


def write_noise(folder):
    """Stand-ins for the noise records of the stress trials, too large to keep."""
    folder.mkdir()
    for seed, name in enumerate(("bw", "em", "ma")):
        noise = np.random.default_rng(seed).normal(0, 0.1, (10_000, 2))
        wfdb.wrsamp(name, 250, ["mV"] * 2, ["a", "b"], noise, fmt=["16"] * 2, write_dir=str(folder))


def public_names():
    names = {name: getattr(shockable, name) for name in shockable.__all__}
    return names | {f"features.{name}": getattr(features, name) for name in features.__all__}


def parameters(function):
    """Each one's name, whether it can be given by position, and whether it may be left out."""
    return [
        [each.name, each.kind is not each.KEYWORD_ONLY, each.default is not each.empty]
        for each in inspect.signature(function).parameters.values()
    ]


def feature_values(cache):
    """The three sets on 32 windows, which is the least that the cache keeps."""
    records = [samples_of(name) for name in ("sinus", "vf", "vt", "paced")]
    windows = np.stack([each[start:][:2000] for each in records for start in range(0, 2000, 250)])
    return {
        f"{method}.{name}": values
        for method, length in (("forest", 2000), ("mlp", 2000), ("wavelet", 500))
        for name, values in features.extract(method, windows[:, :length], cache=cache).items()
    }


def build_c_program(core, folder, flags=(), model=FIXTURES / "models" / "model_data.c"):
    """As the manual says: all of src/*.c, with a model's source in place of model_data.c."""
    sources = [path for path in sorted(core.glob("src/*.c")) if path.name != "model_data.c"]
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", *flags]
    files = [HERE / "program.c", *sources, model]
    subprocess.run(["cc", *strict, f"-I{core}/include", *files, "-o", folder / "c"], check=True)
    return folder / "c"


def run_c_program(program, *flags):
    records = [f"{name}.dat" for name in ("sinus", "vf", "asystole", "loose_lead")]
    return subprocess.check_output([program, *flags, *records], cwd=FIXTURES / "steady", text=True)


@contextmanager
def microbit(image):
    """The serial port of an emulated board."""
    command = ["qemu-system-arm", "-machine", "microbit", "-kernel", image, "-display", "none"]
    command += ["-monitor", "none", "-serial", "pty"]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True
    ) as qemu:
        try:
            name = re.search(r"redirected to (\S+)", qemu.stdout.readline())[1]
            with serial.Serial(name, 115200, timeout=5) as port:
                yield port
        finally:
            qemu.kill()


def frame(body):
    checked = body + zlib.crc32(body).to_bytes(4, "little")
    return b"\xc0" + checked.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


def body_of(wire):
    """None unless it is a sound frame."""
    checked = wire.strip(b"\xc0").replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")
    body, crc = checked[:-4], int.from_bytes(checked[-4:], "little")
    return body if len(body) >= 3 and zlib.crc32(body) == crc else None


def exchange(port, request):
    """The body of the reply. As the protocol says, a request that gets none is sent again."""
    for _ in range(12):
        port.write(request)
        while (wire := port.read_until(b"\xc0")).endswith(b"\xc0"):
            reply = body_of(wire)
            if reply and reply[2] == body_of(request)[2]:
                return reply
    raise TimeoutError(f"no reply to {request.hex()}")
