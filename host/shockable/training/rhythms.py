"""Labelled rhythms: drawn from the corpus, or made from its parts where it has too few."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.scoring.strips import RAPID_BPM
from shockable.training import artefacts
from shockable.training.artefacts import Artefact
from shockable.training.beat_trains import agonal_waves, beat_trains, ectopic_train, narrow
from shockable.training.corpus import Corpus
from shockable.training.recipe import (
    Blunted,
    Ectopic,
    Made,
    Overlaid,
    Played,
    Repeated,
    Retimed,
    Rhythms,
    Span,
)
from shockable.training.waveforms import (
    Waves,
    band_rms,
    filter_rows,
    log_uniform,
    times_s,
    uniform,
    with_rms,
)

_ARTEFACTS_ALONE = (
    artefacts.interference,
    artefacts.slow_pulses,
    artefacts.jolts,
    artefacts.pacing,
    artefacts.hiss,
)


class Drawn(NamedTuple):
    waves: Waves
    shockable: bool
    trusted: bool = False
    """Whether the label is beyond doubt."""


def draw_rhythms(
    corpus: Corpus, noise: Artefact, kinds: Rhythms, total: int, random: Generator
) -> Iterator[Drawn]:
    """About `total` times each share, of the kinds that the corpus can give."""
    draw = _Draw(corpus, kinds, total, random)
    if corpus.has("fibrillation"):
        yield Drawn(draw.played("fibrillation", kinds.fibrillation), True)
        yield Drawn(draw.mixed_fibrillation(kinds.mixed_fibrillation), True)
    if corpus.has("vt"):
        yield Drawn(draw.retimed(kinds.rapid_vt), True)
        yield Drawn(draw.retimed(kinds.slow_vt), False)

    conducted, ventricular = corpus.beats["conducted"], corpus.beats["ventricular"]
    yield Drawn(draw.repeated(ventricular, kinds.rapid_wide_beats), True)
    yield Drawn(draw.repeated(ventricular, kinds.slow_wide_beats), False)
    yield Drawn(draw.repeated(ventricular, kinds.agonal_beats), False)
    yield Drawn(draw.repeated(conducted, kinds.fast_conducted_beats), False)
    yield Drawn(draw.repeated(narrow(conducted), kinds.rapid_narrow_beats), False)
    yield Drawn(draw.played(draw.organised, kinds.organised), False)
    yield Drawn(draw.made(agonal_waves, kinds.agonal_waves), False)
    yield Drawn(draw.atrial_flutter(kinds.atrial_flutter), False)
    if corpus.has("vt"):
        yield Drawn(draw.short_runs(kinds.short_runs), False)

    yield Drawn(draw.made(noise, kinds.noise_alone), False)
    yield Drawn(draw.made(artefacts.square_waves, kinds.square_waves), False)
    for artefact in _ARTEFACTS_ALONE:
        yield Drawn(draw.made(artefact, kinds.artefacts_alone, len(_ARTEFACTS_ALONE)), False)
    yield Drawn(draw.beats_under(noise, kinds.beats_under_movement), False)
    yield Drawn(draw.beats_under_tremor(kinds.beats_under_tremor), False)
    yield Drawn(draw.beats_under_flutter(kinds.beats_under_flutter), False, corpus.has("everyday"))
    yield Drawn(draw.ectopic(ventricular, kinds.ectopic_beats), False)
    yield Drawn(draw.ectopic(ventricular, kinds.ectopic_runs), False)
    yield Drawn(draw.blunted(kinds.blunted), False)

    if corpus.has("arrest"):
        yield Drawn(draw.played("arrest", kinds.arrest), True)
    if corpus.has("everyday"):
        yield Drawn(draw.played("everyday", kinds.everyday), False, trusted=True)
    if corpus.has("noisy"):
        yield Drawn(draw.played("noisy", kinds.noisy), False)


@dataclass(frozen=True)
class _Draw:
    corpus: Corpus
    kinds: Rhythms
    total: int
    random: Generator

    @property
    def organised(self) -> str:
        return "organised" if self.corpus.has("organised") else "everyday"

    @property
    def everyday(self) -> str:
        return "everyday" if self.corpus.has("everyday") else "organised"

    def played(self, kind: str, setting: Played) -> Waves:
        return self._recorded(kind, self._rows(setting.share), setting.speed)

    def retimed(self, setting: Retimed) -> Waves:
        rows, (slowest, fastest) = self._rows(setting.share), setting.rate_bpm
        chosen = self.corpus.choose("vt", rows, self.random)
        wanted = log_uniform(self.random, slowest, fastest, rows) / chosen["rate_bpm"][:, None]
        waves, reached = self.corpus.play(chosen, np.clip(wanted, *setting.speed), self.random)
        fits = reached > RAPID_BPM if slowest > RAPID_BPM else reached <= fastest
        return np.asarray(waves[fits[:, 0]])

    def repeated(self, beats: Waves, setting: Repeated) -> Waves:
        random, kinds = self.random, self.kinds
        rows = self._rows(setting.share) if len(beats) else 0
        jitters = uniform(random, *kinds.uneven_jitter, rows)
        jitters *= uniform(random, 0, 1, rows) < kinds.uneven_chance
        if setting.rate_bpm[1] > RAPID_BPM:
            jitters = uniform(random, *kinds.rapid_jitter, rows)
        widths = log_uniform(random, *setting.width, rows)
        rates = log_uniform(random, *setting.rate_bpm, rows)
        return beat_trains(beats, rates, widths, jitters, self.corpus.length, random)

    def ectopic(self, beats: Waves, setting: Ectopic) -> Waves:
        length, random = self.corpus.length, self.random
        waves = np.zeros((self._rows(setting.share) if len(beats) else 0, length), np.float32)
        for wave in waves:
            wave += ectopic_train(beats, setting, length, random)
        rows = np.arange(int(setting.blunted * len(waves)))
        filter_rows(waves, rows, "lowpass", lambda: random.uniform(*setting.corner_hz))
        return waves

    def blunted(self, setting: Blunted) -> Waves:
        waves = self._recorded(self.organised, self._rows(setting.share), setting.speed)
        rms = band_rms(waves)
        rows = np.arange(len(waves))
        filter_rows(waves, rows, "lowpass", lambda: self.random.uniform(*setting.corner_hz))
        return with_rms(waves, rms)

    def made(self, artefact: Artefact, setting: Made, sharers: int = 1) -> Waves:
        rows, length, random = self._rows(setting.share / sharers), self.corpus.length, self.random
        waves = artefact(rows, length, random) * log_uniform(random, *setting.scale, rows)
        if setting.floor is None:
            return waves
        floor = band_rms(waves) * log_uniform(random, *setting.floor, rows)
        return waves + with_rms(artefacts.hiss(rows, length, random), floor)

    def mixed_fibrillation(self, setting: Overlaid) -> Waves:
        rows = self._rows(setting.share)
        first, second = (self._recorded("fibrillation", rows, setting.speed) for _ in range(2))
        ratios = uniform(self.random, *setting.ratio, rows)
        return first + with_rms(second, band_rms(first) * ratios)

    def atrial_flutter(self, setting: Overlaid) -> Waves:
        beats = self._recorded(self.organised, self._rows(setting.share), setting.speed)
        return self._overlay(beats, self._undulations(len(beats), setting), setting)

    def beats_under_tremor(self, setting: Overlaid) -> Waves:
        """Waves as large as the beats, which only a sharp complex can be told from."""
        beats = self._recorded(self.everyday, self._rows(setting.share), setting.speed)
        return self._overlay(beats, self._undulations(len(beats), setting), setting)

    def beats_under_flutter(self, setting: Overlaid) -> Waves:
        """A small lead, in which atrial flutter dwarfs the beats."""
        rows, random = self._rows(setting.share), self.random
        beats = self._recorded(self.everyday, rows, setting.speed)
        waves = self._overlay(beats, artefacts.flutter(rows, self.corpus.length, random), setting)
        return with_rms(waves, log_uniform(random, *self.kinds.flutter_lead_rms_uv, rows))

    def beats_under(self, artefact: Artefact, setting: Overlaid) -> Waves:
        beats = self._recorded(self.organised, self._rows(setting.share), setting.speed)
        return self._overlay(beats, artefact(len(beats), self.corpus.length, self.random), setting)

    def short_runs(self, setting: Overlaid) -> Waves:
        rows, length, random = self._rows(setting.share), self.corpus.length, self.random
        beats = self._recorded(self.organised, rows, setting.speed)
        run = self._recorded("vt", rows, setting.other_speed)
        run = with_rms(run - run.mean(axis=1, keepdims=True), band_rms(beats))
        middle = uniform(random, 0.5, length / SAMPLE_RATE_HZ - 0.5, rows)
        half_length = uniform(random, *self.kinds.run_half_length_s, rows)
        inside = np.clip(0.5 - 10 * (np.abs(times_s(length) - middle) - half_length), 0, 1)
        level = beats.mean(axis=1, keepdims=True)
        run = run * uniform(random, *setting.ratio, rows) + level
        return np.asarray(beats + inside * (run - beats))

    def _undulations(self, rows: int, setting: Overlaid) -> Waves:
        waves = artefacts.flutter(rows, self.corpus.length, self.random)
        if self.corpus.has("fibrillation"):  # under beats, it passes for atrial fibrillation
            some = int(rows * self.kinds.fibrillating_atria)
            waves[:some] = self._recorded("fibrillation", some, setting.other_speed)
        return waves

    def _overlay(self, beats: Waves, other: Waves, setting: Overlaid) -> Waves:
        ratios = log_uniform(self.random, *setting.ratio, len(beats))
        return beats + with_rms(other, band_rms(beats) * ratios)

    def _recorded(self, kind: str, rows: int, speed: Span) -> Waves:
        speeds = log_uniform(self.random, *speed, rows)
        return self.corpus.play(self.corpus.choose(kind, rows, self.random), speeds, self.random)[0]

    def _rows(self, share: float) -> int:
        return round(share * self.total)
