import numpy as np
import pytest
import wfdb

from scoring.synthetic_records import write_noise
from shockable.records import synthetic
from shockable.records.signal import Signal
from shockable.scoring.record import LabelledRecord
from shockable.scoring.rhythm import Rhythm


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.fixture(scope="session")
def patients(tmp_path_factory):
    """Five synthetic patients, one a fold: 30 s of sinus rhythm, then 30 s of fibrillation."""
    folder = tmp_path_factory.mktemp("data") / "own"
    folder.mkdir()
    write_noise(folder.parent / "nstdb")
    rhythm = np.repeat([Rhythm.SINUS, Rhythm.FIBRILLATION], 7500).astype(np.uint8)
    records = []
    for fold in range(5):
        sinus = synthetic.sinus(30, fold, rate_bpm=60 + 10 * fold)
        signal = Signal.from_microvolts(np.r_[sinus, synthetic.fibrillation(30, fold)])
        name = f"p{fold}"
        wfdb.wrann(name, "atr", np.array([7500]), ["["], fs=250, write_dir=str(folder))
        records.append(LabelledRecord("own", name, name, fold, folder / name, [signal], rhythm))
    return records
