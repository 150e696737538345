"""Fuzz the reader of text tables: python tools/fuzz_text_reader.py [CASES] [SEED]

Each case is a sound table, damaged at random. The reader must give a signal or a one-line
refusal, and its quick path must agree with its row-by-row path.
"""

import io
import math
import random
import sys
import warnings
from collections import Counter
from pathlib import Path
from unittest import mock

from shockable.errors import ShockableError, ShockableWarning
from shockable.records import limits
from shockable.records.convert import to_signal
from shockable.records.options import ReadOptions
from shockable.records.text.reader import open_text
from shockable.records.text.rows import Body

PATH = Path("fuzz.csv")
TITLES = ["", "", "# fs = 250 Hz\n", "Unit,µV\nInterval= 4 ms\n", "200 counts/mV\n\n"]
HEADERS = [[], ["time (s)", "ecg (mV)"], ["Zeit", "EKG [µV]"], ["n", "II", "V5"], ["ecg_mV"]]
TIMES = ["{s:.3f}", "{ms}", "{i}", "23:59:{s:06.3f}", "01/02/2024 10:00:{s:06.3f}+01:00", "{s:.1f}"]
SENSORS = '{"a": {"sampling rate": 250, "sensor": ["ECG"], "column": ["nSeq", "A1"]}}'
EXPORTS = [
    ("Sample Rate,512 hertz\n\nLead,Lead I\nUnit,µV\n\n", "{v},125\n"),
    ("Interval=\t0.004 s\nChannelTitle=\tECG\nRange=\t2.000 mV\n", "{s}\t{v}\n"),
    (f"# OpenSignals\n# {SENSORS}\n# EndOfHeader\n", "{i}\t{v}\t\n"),
    ("4 msec/sample\n1 channel\nECG\nmV\nCH1,\n200,\n", "{v},\n"),
    ("# CH2: ECG (uV)\ntime,CH1,CH2\n", "{s},7,{v}\n"),
    ("!\n" * 6, "10:00:{s:06.3f} -> {v},21\n"),
    ("time,lead,a (uV),b (uV)\n", "{s},I,{v},{v}\n{s},II,0,{v}\n"),
    ("id,sample rate,ecg (uV)\na,250,[", "{v} "),
]
FRAGMENTS = [
    *",;\t |\n\r\"'#%.-+e:/()[]=\0µ−٣²_\ufeff\u00a0\x0c",
    *["\n" * 9, "NaN", "inf", "1e308", "-1e308", "1e-320", "9" * 30, "9" * 500, "1,000", "1.000"],
    *[
        "time",
        "mV",
        "(ms)",
        " PM",
        "0 days ",
        "31/12/9999 ",
        "fs=0\n",
        "fs=1e999\n",
        '""',
        "0",
        "7",
    ],
]
OPTIONS = [
    ReadOptions(),
    ReadOptions(units="mV"),
    ReadOptions(fs=250, units="mV"),
    ReadOptions(fs=360, gain=200, lead="all"),
]


def sound_export(dice: random.Random) -> str:
    titles, row = dice.choice(EXPORTS)
    values = (round(500 * math.sin(i / 5)) for i in range(dice.choice([30, 210])))
    rows = "".join(row.format(i=i, s=i / 250, v=v) for i, v in enumerate(values))
    return titles + rows + "]\n" * titles.endswith("[")


def sound_table(dice: random.Random) -> str:
    header, delimiter = dice.choice(HEADERS), dice.choice([",", ";", "\t", " "])
    time, quote = dice.choice(TIMES), dice.choice(["", "", "", '"'])
    width, size = len(header) or dice.randint(1, 3), dice.choice([1.0, 1500.0])
    rows = [header] if header else []
    for i in range(dice.choice([1, 3, 40, 200])):
        value = f"{size * math.sin(i / 5):.{3 if size == 1 else 0}f}"
        stamp = [time.format(i=i, ms=4 * i, s=i / 250)] if width > 1 else []
        rows.append(stamp + [value] * (width - len(stamp)))
    text = dice.choice(TITLES)
    text += "".join(delimiter.join(quote + cell + quote for cell in row) + "\n" for row in rows)
    return text


def damaged_table(dice: random.Random) -> bytes:
    text = "".join(
        dice.choice([sound_table, sound_export])(dice) for _ in range(dice.choice([1, 1, 2]))
    )
    if dice.random() < 0.2:
        text = text.replace(".", ",")
    for _ in range(dice.choice([0, 1, 1, 2, 5, 20])):
        at, elsewhere = dice.randrange(len(text) + 1), dice.randrange(len(text) + 1)
        new = dice.choice([dice.choice(FRAGMENTS)] * 3 + ["", text[elsewhere : elsewhere + 60]])
        text = text[:at] + new + text[at + dice.choice([0, 0, 1, 5, 100]) :]
    content = bytearray(text.encode(dice.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace"))
    if content and dice.random() < 0.1:
        content[dice.randrange(len(content))] = dice.randrange(256)
    return bytes(content)


def outcome(content: bytes, options: ReadOptions) -> str | list[bytes]:
    """The refusal, or each lead's samples. Any other exception or warning is a finding."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", ShockableWarning)
        try:
            sources = open_text(PATH, io.BytesIO(content), options)
            signals = [to_signal(PATH, "fuzz", source, options) for source in sources]
        except ShockableError as error:
            if not (str(error).startswith(str(PATH)) and str(error).isprintable()):
                raise AssertionError(f"not one plain line: {error!r}") from error
            return str(error)
        leads = [signal.samples() for signal in signals]
    if [len(lead) for lead in leads] != [signal.length for signal in signals]:
        raise AssertionError("a lead has another length than it states")
    return [lead.tobytes() for lead in leads]


def fuzz(cases: int, seed: int) -> Counter[str]:
    tally: Counter[str] = Counter()
    # A damaged time can open a gap of days, which is sound but slow to read.
    with mock.patch.object(limits, "LONGEST_DAYS", 0.01):
        for case in range(cases):
            dice = random.Random(f"{seed}/{case}")
            content, options = damaged_table(dice), dice.choice(OPTIONS)
            try:
                quick = outcome(content, options)
                with mock.patch.object(Body, "_regular", return_value=None):
                    if outcome(content, options) != quick:
                        raise AssertionError("the quick and the row-by-row path differ")
            except Exception as error:
                error.add_note(f"case {case} of seed {seed}, {options}: {content[:600]!r}")
                raise
            tally["refused" if isinstance(quick, str) else "read"] += 1
    return tally


if __name__ == "__main__":
    count, first_seed = [*map(int, sys.argv[1:]), *(20_000, 1)[len(sys.argv) - 1 :]]
    print(dict(fuzz(count, first_seed)))
