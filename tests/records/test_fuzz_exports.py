"""Damaged exports. For a longer run: FUZZ_CASES=3000 FUZZ_SEED=1 pytest THIS_FILE"""

import gzip
import os
import random
import re
import warnings
from collections import Counter

import pytest

from records import exports
from shockable.errors import ShockableError, ShockableWarning
from shockable.records.compressions import read_compressions
from shockable.records.read import read_signals

CASES, SEED = int(os.environ.get("FUZZ_CASES", 12)), os.environ.get("FUZZ_SEED", "0")
SOUND = exports.examples() | {
    "zoll": exports.zoll(None, [101, 102], [104]),
    "log": exports.lifepak_log([101, 102], [104]),
    "periods": b"start_s,stop_s\n1,2.5\n4,9\n",
    "gzip": gzip.compress(exports.aecg()),
}
TOKENS = [b"", b"0", b"-1", b"1e999", b"1e-320", b"NaN", b"null", b"9" * 30, b"[]", b"{}", b'"']
TOKENS += [b"\\", b"<", b"&", b"\0", b"\xff\xff\xff\x7f", b"\xff" * 4, b"\0" * 4, b"\xc3"]
# The numbers that describe a recording, as against its samples.
SETTING = re.compile(rb'(?<=[">:] )[-\d.]+|(?<=[">])[-\d.]+|(?<=,)\d(?=\n)')


def damaged(content, chance):
    for _ in range(chance.choice([1, 1, 2, 5])):
        at = chance.randrange(min(chance.choice([200, 1000, 10**6]), len(content)) or 1)
        token, settings = chance.choice(TOKENS), list(SETTING.finditer(content))
        start, stop = chance.choice(settings).span() if settings else (at, at + 1)
        content = chance.choice(
            [
                content[:start] + token + content[stop:],
                content[:at] + token + content[at + len(token) :],
                content[:at] + chance.randbytes(1) + content[at + 1 :],
                content[:at] + content[at + chance.randrange(60) :],
                content[:at] + content[at // 2 :],
                content[: len(content) - at],
            ]
        )
    return content


@pytest.mark.parametrize("kind", SOUND)
def test_a_damaged_export_gives_a_signal_or_one_line_and_never_the_patient(tmp_path, kind):
    waveform, log = tmp_path / "Continuous_Waveform.xml", tmp_path / "CprEventLog.xml"
    waveform.write_bytes(SOUND["lifepak"])
    log.write_bytes(SOUND["log"])
    path = log if kind == "log" else waveform
    chance, tally = random.Random(SEED + kind), Counter()
    for case in range(CASES):
        path.write_bytes(damaged(SOUND[kind], chance) if case else SOUND[kind])
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                if kind == "periods":
                    said = str(read_compressions(path))
                else:
                    (signal,) = read_signals(path)
                    assert len(next(signal.blocks()))
                    said = repr(signal)
                tally["read"] += 1
            except ShockableError as error:
                said = str(error)
                assert said.startswith(str(tmp_path))
                tally["refused"] += 1
        assert {each.category for each in caught} <= {ShockableWarning}, str(caught[0])
        said += "".join(str(each.message) for each in caught)
        assert "\n" not in said
        assert exports.PATIENT not in said
    assert tally["read"] > 0
    assert tally["refused"] > 0
