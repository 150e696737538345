"""The C tests and arbitrary input, under the sanitizers and then under gcov."""

import json
import subprocess
from itertools import cycle
from pathlib import Path

import numpy as np
import pytest

from advisor import models
from core.arbitrary import arbitrary_input
from core.signals import sine
from shockable.methods.core import CoreDetector
from shockable.methods.model import blank_model
from shockable.methods.model_description import FORMAT_1, Description
from shockable.methods.model_memory import description_memory
from shockable.records import synthetic
from shockable.records.signal import INVALID, NO_RAILS
from shockable_bindings.core import METHODS

CORE = Path(__file__).resolve().parents[2] / "firmware/core"
PROGRAMS = Path(__file__).with_name("c")
STRICT = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-Werror"]
SANITIZE = ["-O1", "-g", "-fsanitize=address,undefined,bounds-strict", "-fno-sanitize-recover=all"]
SWITCH = 12345  # see replay.c


class Build:
    def __init__(self, folder, *flags):
        self.folder = folder
        self.compiler = ["gcc", *STRICT, *flags, f"-I{CORE}/include", f"-I{CORE}/src"]
        subprocess.run([*self.compiler, "-c", *CORE.glob("src/*.c")], cwd=folder, check=True)
        self.objects = list(folder.glob("*.o"))

    def run(self, name, *arguments, samples=b""):
        program = self.folder / name
        if not program.exists():
            command = [*self.compiler, PROGRAMS / f"{name}.c", *self.objects, "-o", program]
            subprocess.run(command, check=True)
        done = subprocess.run([program, *map(str, arguments)], input=samples, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    def replay(self, method, samples, rails_uv, mains_hz, model=None):
        settings = [METHODS[method], mains_hz, *rails_uv]
        if model is not None:
            (self.folder / "model").write_bytes(model.core_memory())
            settings += [self.folder / "model", model.description.places[-1].biases]
        lines = self.run("replay", *settings, samples=samples.tobytes()).splitlines()
        return {stage: int(value) for stage, value in map(str.split, lines)}

    def run_everything(self):
        """The replays use a made-up model, so that what they reach survives retraining."""
        for program in sorted(PROGRAMS.glob("test_*.c")):
            self.run(program.stem)
        descriptions = cycle(models.DESCRIPTIONS.values())
        for method in METHODS:
            for number, each in enumerate(varied_inputs()):
                model = models.constant_model(next(descriptions), (-1) ** number * 900)
                self.replay(method, *each, model)
        for score in (-40000, -30, 100, 400, 40000):
            for method, name in (("advisor", "format 1"), ("net", "odd")):
                model = models.constant_model(models.DESCRIPTIONS[name], score)
                self.replay(method, changes_of_mind(), NO_RAILS, 60, model)
        unfit = list(unfit_models())
        assert self.run("judge_models", samples=b"".join(unfit)).split() == ["0"] * len(unfit)


def unfit_models():
    """Each has the right checksum, so its description alone can have it refused."""
    memory = models.random_model(models.DESCRIPTIONS["odd"]).core_memory()
    head, layers = 428, 432
    yield b"\1" + memory[1:]
    yield b"\2" + blank_model(FORMAT_1).core_memory()[1:]
    for place in range(head, layers + 7 * 8):
        yield models.resealed(memory[:place] + bytes([memory[place] ^ 32]) + memory[place + 1 :])
    for index, value in [(0, 0), (0, 4097), (1, 0), (14, -5), (15, -1), (16, 0), (17, 0)]:
        place = layers + 7 * 8 + 2 * index
        pair = value.to_bytes(2, "little", signed=True)
        yield models.resealed(memory[:place] + pair + memory[place + 2 :])
    for taps, channels, hidden in models.BEYOND_LIMITS.values():
        description = models.unchecked(Description, taps, channels, True, hidden, models.THRESHOLDS)
        described = description_memory(description)[:100]
        yield models.resealed(memory[:head] + described + memory[head + 100 :])


def varied_inputs():
    return [*(arbitrary_input(seed, 30) for seed in range(16)), (rare_epochs(), NO_RAILS, 60)]


def rare_epochs():
    fading = [sine(3, 800, seconds=4), sine(3, 110, 2), sine(3, 50, 4)]
    hum = [sine(50, 1000), sine(57, 32000)]
    return np.concatenate([*fading, *hum, synthetic.sinus(20), sine(14, 9000)])


def changes_of_mind():
    """A score that changes sign, with noisy and quiet seconds before and after it settles."""
    lost, switch = np.full(250, INVALID, np.int16), np.array([SWITCH], np.int16)
    wave, quiet = sine(5, 1000, seconds=12), [sine(5, peak, 8) for peak in (65, 20, 90)]
    parts = [wave[:500], lost, wave, lost, *quiet, wave, switch, wave, lost, lost, lost, lost, wave]
    fastest_tone = np.resize(np.array([9000, -9000], np.int16), 1000)
    short_gap = [wave, wave[:240], lost[:10], wave]
    return np.concatenate([*short_gap, *parts * 2, sine(100, 9000, seconds=2), fastest_tone])


def test_under_the_sanitizers(tmp_path):
    build = Build(tmp_path, *SANITIZE)
    build.run_everything()
    for method in METHODS:
        for samples, rails_uv, mains_hz in varied_inputs():
            expected = CoreDetector(method, mains_hz).stage_hashes(samples, rails_uv)
            assert build.replay(method, samples, rails_uv, mains_hz) == expected


def test_the_rules_alone_under_the_sanitizers(tmp_path):
    build = Build(tmp_path, *SANITIZE, "-DSHK_RULES_ONLY")
    for program in ("test_interface", "test_stages", "test_cycle", "test_input"):
        build.run(program)


@pytest.fixture(scope="module")
def branches(tmp_path_factory):
    """How often each way of each branch was taken, over all copies of an inline function."""
    # Unforced, an inline function stays a function at -O0, and its branches stay on its own lines.
    build = Build(tmp_path_factory.mktemp("gcov"), "-O0", "--coverage", "-DSHK_NO_HINTS")
    build.run_everything()
    command = ["gcov", "--branch-probabilities", "--json-format", "--stdout", *build.objects]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    taken = {}
    for file in (each for line in output.splitlines() for each in json.loads(line)["files"]):
        for line in file["lines"]:
            for way, count in enumerate([line["count"], *(b["count"] for b in line["branches"])]):
                place = f"{Path(file['file']).name}:{line['line_number']} way {way}"
                taken[place] = taken.get(place, 0) + count
    return taken


def test_every_line_and_branch_is_reached(branches):
    assert len(branches) > 900
    assert [place for place, count in branches.items() if count == 0] == []
