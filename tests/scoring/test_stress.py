import numpy as np
import pytest
import wfdb
from scipy import signal

from scoring.synthetic_records import in_memory, shock_if, tone, write_noise
from shockable.errors import ShockableError
from shockable.records import synthetic
from shockable.records.signal import INVALID
from shockable.scoring import noise
from shockable.scoring.rhythm import Rhythm
from shockable.scoring.stress import measure_stress


def stress_of(detector_for, noises=None):
    record = in_memory([np.abs(tone(40, 2.5, 2000))], Rhythm.FIBRILLATION, fold=2)
    return measure_stress([record], detector_for, noises or {}, window_s=10, mains_hz=60)


def changed(stress):
    return [each.change for each in stress.invariance if each.advice_changed]


def test_the_two_parts_of_the_noise_do_not_overlap(tmp_path):
    folder = write_noise(tmp_path / "nstdb", seconds=30)
    training, held_out = noise.training_noise(folder)["em"], noise.held_out_noise(folder)["em"]
    assert (training.shape, held_out.shape) == ((2, 5000), (2, 2500))
    written = np.random.default_rng(1).normal(0, 100, (7500, 2)).T
    np.testing.assert_allclose(np.hstack([training, held_out]), written, atol=0.6)


@pytest.mark.parametrize(
    ("channels", "flat", "cause"),
    [
        (1, slice(0), "it has one channel"),
        (2, slice(None), "a channel is flat"),
        (2, slice(5000), "a channel is flat"),
        (2, slice(5000, None), "a channel is flat"),
    ],
)
def test_a_noise_record_needs_two_channels_of_noise(tmp_path, channels, flat, cause):
    folder = write_noise(tmp_path / "nstdb", seconds=30)
    millivolts = np.random.default_rng(0).normal(0, 0.1, (7500, channels))
    millivolts[flat, -1] = 0
    names, formats = ["a", "b"][:channels], ["16"] * channels
    wfdb.wrsamp("em", 250, ["mV"] * channels, names, millivolts, fmt=formats, write_dir=str(folder))
    with pytest.raises(ShockableError, match=f"nstdb.em: {cause}"):
        noise.held_out_noise(folder)


@pytest.mark.parametrize("source", ["", "nowhere", "cudb"])
def test_a_source_of_noise_must_be_a_folder(source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ShockableError, match=f"'{source}': not a folder; give one with NSTDB's"):
        noise.training_noise(source)


@pytest.mark.parametrize("snr_db", [6, 0])
def test_the_ratio_is_that_of_the_powers_from_1_to_30_hz(snr_db):
    strips = synthetic.sinus(20).reshape(2, -1) + np.int16(3000)
    random = np.random.default_rng(0)
    drawn = noise.draw_noise(random.normal(0, 50, (2, 9000)), 2, 2500, random)
    mixed = noise.add(strips, noise.scale_to_snr(drawn, noise.strip_power(strips), snr_db))
    band = signal.butter(2, [1, 30], "bandpass", fs=250)
    clean, added = (
        signal.filtfilt(*band, each * 1.0).var(axis=1) for each in (strips, mixed - strips)
    )
    np.testing.assert_allclose(10 * np.log10(clean / added), snr_db, atol=0.05)


def test_mixing_clips_and_revives_no_lost_sample():
    strips = np.array([[INVALID, 1000, -1000, 900, 0]], np.int16)
    mixed = noise.add(strips, np.array([[50, -500, 500, 1e6, 7.4]]), (-1000, 1000))
    assert mixed.tolist() == [[INVALID, 1000, -1000, 1000, 7]]


def test_each_change_is_seen_by_a_detector_that_minds_it():
    def changes_for(condition):
        return changed(stress_of(lambda _fold, _hz: shock_if(condition)))

    assert changes_for(lambda strip: strip.mean() > 0) == ["polarity reversed", "offset -5 mV"]
    assert changes_for(lambda strip: 200 < strip.std() < 900) == ["gain 0.5", "gain 4"]
    at_50_hz = changes_for(lambda strip: abs(np.fft.rfft(strip)[500]) / 1250 > 200)
    assert at_50_hz == ["50 Hz hum", "50 Hz hum, mains set to 60"]


def test_hum_is_compared_with_the_same_mains_setting():
    assert changed(stress_of(lambda _fold, hz: shock_if(lambda _strip: hz == 50))) == []


def test_noise_is_mixed_for_the_fold_model_and_alone_for_the_final_one():
    def detector_for(fold, _hz):
        return shock_if(lambda strip: strip.std() < 370 if fold == 2 else strip.std() > 150)

    hum = np.stack([tone(25, 7, 280)] * 2).astype(float)
    stress = stress_of(detector_for, {"em": hum})
    assert [each.accuracy.sensitivity for each in stress.mixed_noise] == [100, 0, 100, 0]
    assert [(each.scale, each.strips, each.shocks) for each in stress.noise_alone] == [
        (0.25, 4, 0),
        (0.5, 4, 0),
        (1, 4, 0),
        (2, 4, 4),
        (4, 4, 4),
    ]


def test_wander_is_scaled_by_its_whole_variance_or_by_the_little_in_the_band():
    wander = np.stack([tone(25, 0.4)] * 2).astype(float)
    clean_variance = np.abs(tone(10, 2.5, 2000)).var()
    doubled = shock_if(lambda strip: strip.var() == pytest.approx(2 * clean_variance, rel=0.02))
    stress = stress_of(lambda _fold, _hz: doubled, {"bw": wander})
    hits = [(row.snr_band, row.snr_db) for row in stress.mixed_noise if row.accuracy.sensitivity]
    assert hits == [("whole", 0)]
