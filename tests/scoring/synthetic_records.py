"""Annotated synthetic records, and detectors whose answers a test dictates."""

from pathlib import Path

import numpy as np
import wfdb

from shockable.methods.detector import RESULT, Advice
from shockable.records import synthetic
from shockable.records.signal import NO_RAILS, Signal
from shockable.scoring.record import LabelledRecord
from shockable.scoring.rhythm import Rhythm

MAKERS = {"N": synthetic.sinus, "VF": synthetic.fibrillation, "ASYS": synthetic.asystole}


def tone(seconds, hz, peak_to_peak_uv=1000):
    wave = peak_to_peak_uv / 2 * np.sin(2 * np.pi * hz * np.arange(round(seconds * 250)) / 250)
    return np.rint(wave).astype(np.int16)


def in_memory(leads, rhythms, name="record", **fields):
    """A record from one array a lead, and (Rhythm, seconds) pairs or one Rhythm throughout."""
    if isinstance(rhythms, Rhythm):
        rhythms = [(rhythms, len(leads[0]) / 250)]
    rhythm = np.concatenate([np.full(round(s * 250), code, np.uint8) for code, s in rhythms])
    defaults = {"database": "own", "patient": name, "fold": None, "path": Path(name)}
    signals = [Signal.from_microvolts(lead) for lead in leads]
    return LabelledRecord(name=name, signals=signals, rhythm=rhythm, **defaults | fields)


def write_signal(folder, name, samples):
    folder.mkdir(parents=True, exist_ok=True)
    wfdb.wrsamp(
        name,
        250,
        ["mV"],
        ["ECG"],
        d_signal=samples[:, np.newaxis],
        fmt=["16"],
        adc_gain=[1000],
        baseline=[0],
        write_dir=str(folder),
    )
    return folder / name


def write_record(folder, name, parts, seed=0):
    """Parts are (rhythm note, seconds), or (note, seconds, the rhythm that is really there)."""
    pieces = [MAKERS[part[2] if len(part) > 2 else part[0]](part[1], seed) for part in parts]
    path = write_signal(folder, name, np.concatenate(pieces))
    wfdb.wrann(
        name,
        "atr",
        np.cumsum([0, *map(len, pieces[:-1])]),
        symbol=["+"] * len(parts),
        aux_note=[f"({part[0]}" for part in parts],
        write_dir=str(folder),
    )
    return path


def write_noise(folder, seconds=90):
    """Stand-ins for NSTDB's three records."""
    folder.mkdir()
    for seed, name in enumerate(("bw", "em", "ma")):
        noise = np.random.default_rng(seed).normal(0, 0.1, (seconds * 250, 2))
        wfdb.wrsamp(
            name,
            250,
            ["mV"] * 2,
            ["noise1", "noise2"],
            noise,
            fmt=["16"] * 2,
            write_dir=str(folder),
        )
    return folder


def results(ends, advice, scores=np.nan):
    rows = np.zeros(len(ends), RESULT)
    rows["end"], rows["advice"], rows["score"] = ends, advice, scores
    return rows


class Scripted:
    """Answers each strip with `decide(strip)`, after `after_s`."""

    name, shortest_s, model_hash = "scripted", 1.0, None

    def __init__(self, decide, after_s=3):
        self.decide, self.end = decide, round(after_s * 250)

    def answer_strips(self, strips, rails_uv=NO_RAILS):
        return results([self.end] * len(strips), [self.decide(strip) for strip in strips])


def always(advice):
    return Scripted(lambda _strip: advice)


def shock_if(condition):
    return Scripted(lambda strip: Advice.SHOCK if condition(strip) else Advice.NO_SHOCK)
