from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import find_peaks

from shockable.records import synthetic
from shockable.scoring.dataset import load_records
from shockable.scoring.noise import NOISES
from shockable.training import artefacts
from shockable.training.augmentation import augment
from shockable.training.beat_trains import ectopic_train
from shockable.training.corpus import BEAT_AFTER, BEAT_BEFORE, KINDS, Corpus, index_records
from shockable.training.front_end import front_end
from shockable.training.recipe import Augmentation, Recipe
from shockable.training.recorded_noise import RecordedNoise, in_shares
from shockable.training.rhythms import draw_rhythms


@pytest.fixture(scope="module")
def corpus(physionet):
    files = [next((physionet / "cinc2017").rglob(f"{n}.hea")) for n in ("A00348", "A03225")]
    files.append(next((physionet.parent / "arrests/cardially").rglob("019597*")))
    return Corpus(index_records(load_records(files)), Recipe().sampling)


def test_the_sets_of_many_patients_alone_give_both_classes(corpus):
    assert [kind for kind in KINDS if corpus.has(kind)] == ["arrest", "everyday"]
    random = np.random.default_rng(0)
    drawn = list(draw_rhythms(corpus, artefacts.hiss, Recipe().rhythms, 200, random))
    assert all(np.isfinite(each.waves).all() for each in drawn)
    assert {each.shockable for each in drawn if len(each.waves)} == {True, False}
    assert not any(each.shockable for each in drawn if each.trusted)


def test_a_run_of_ectopic_beats_never_grows_into_a_tachycardia():
    spike = np.exp(-0.5 * (np.arange(-BEAT_BEFORE, BEAT_AFTER) / 3) ** 2)
    beats = np.array([[spike, 0 * spike]], np.float32)
    eager = {"chance": (1, 1), "chance_again": 1, "rate_bpm": (100, 100), "coupling": (0.6, 0.6)}
    setting = replace(Recipe().rhythms.ectopic_runs, **eager)
    train = ectopic_train(beats, setting, 5000, np.random.default_rng(0))
    early = "".join("E" if gap < 120 else "." for gap in np.diff(find_peaks(train, 0.3)[0]))
    assert "EEE..EEE" in early and "EEEE" not in early


def test_non_shockable_examples_get_the_digitised_look_too():
    waves = np.stack([synthetic.sinus(5, seed=0)] * 400).astype(np.float32)
    augment(waves, np.zeros(400, bool), artefacts.hiss, Augmentation(), np.random.default_rng(0))
    straight = (np.abs(np.diff(waves, 2)) < 1e-2).mean(axis=1) > 0.2
    assert straight.mean() == pytest.approx(Augmentation().digitised.chance, abs=0.05)


def test_the_envelope_tells_beats_from_fibrillation():
    inputs = front_end(np.stack([synthetic.sinus(5, seed=0), synthetic.fibrillation(5, seed=0)]))
    beats, waves = inputs.envelope[:, 48:, 1].max(axis=1)
    assert beats > 200 and waves < 150


def test_the_first_share_of_recorded_noise_is_baseline_wander():
    swing = np.tile(np.sin(np.arange(9000) / 40), (2, 1))
    noise = RecordedNoise({name: swing * (name == "bw") for name in NOISES})
    random = np.random.default_rng(0)
    assert in_shares(noise, (1, 0, 0), (0.8, 1.3))(20, 1250, random).any(axis=1).all()
    assert not in_shares(noise, (0, 0.5, 0.5), (0.8, 1.3))(20, 1250, random).any()
