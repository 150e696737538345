"""Holds a build of consumers/digest.c to the host's bits."""

import subprocess
import tempfile

import numpy as np

from device.rigs import HERE
from shockable.methods.detector import Advice
from shockable.methods.registry import DEFAULT_METHOD, load_detector
from shockable.records import synthetic
from shockable_bindings.core import STAGES

CONSUMERS = HERE / "consumers"
DIGEST = CONSUMERS / "digest.c"
FIELDS = ("advice", "reason", "score", "count1", "count2", "count3", "rate_bpm", "amplitude_uv")
FULL_SCALE = np.resize(np.repeat(np.int16([32767, -32767, -32768]), [20, 20, 1]), 2500)
SIGNAL = np.concatenate([synthetic.sinus(10), synthetic.fibrillation(20), FULL_SCALE])


def assert_gives_the_hosts_bits(*command, method=DEFAULT_METHOD, model=None):
    with tempfile.TemporaryFile() as samples:
        samples.write(SIGNAL.tobytes())
        samples.seek(0)
        done = subprocess.run(command, stdin=samples, capture_output=True, check=True, timeout=300)
    host = load_detector(method, model=model)
    results = host.monitor([SIGNAL])
    results["score"] = np.nan_to_num(results["score"]) * 256
    expected = np.column_stack([results[name] for name in FIELDS]).astype(np.int32).tobytes()
    assert Advice.SHOCK in results["advice"]
    assert done.stdout[: len(expected)] == expected
    hashes = np.frombuffer(done.stdout[len(expected) :], np.uint32)
    assert {name: hashes[number] for name, number in STAGES.items()} == host.stage_hashes(SIGNAL)
