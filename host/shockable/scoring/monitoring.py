"""Continuous monitoring, scored by episodes and durations in the manner of ANSI/AAMI EC57.

docs/report.md defines the figures, and says where they differ from those of WFDB's epicmp.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shockable.methods.detector import Advice, Results
from shockable.parallel import map_with_progress
from shockable.records.signal import SAMPLE_RATE_HZ
from shockable.scoring import measures
from shockable.scoring.measures import Floats
from shockable.scoring.outcomes import DetectorFactory, detectors_by_fold
from shockable.scoring.record import LabelledRecord
from shockable.scoring.rhythm import Rhythm, Rhythms, runs
from shockable.scoring.statistics import Flags, Times, percent
from shockable.scoring.strips import RAPID_BPM

SUSTAINED_S = 10
_SHORTEST_RATED_VT = 4 * SAMPLE_RATE_HZ  # one segment of the protocol's spectrum
_SAMPLES_AN_HOUR = 3600 * SAMPLE_RATE_HZ


@dataclass(frozen=True)
class Reference:
    """What the annotations ask of a monitor. Times are in samples."""

    shockable: Flags
    neutral: Flags
    """Where a shock is neither right nor wrong."""
    noise: Flags
    episodes: list[tuple[int, int]]


@dataclass(frozen=True)
class Timeline:
    """The advice on one lead, as stretches that end where the next starts."""

    starts: NDArray[np.int64]
    advice: NDArray[np.uint8]


@dataclass(frozen=True)
class LeadTally:
    """The counts of one lead. Times are in samples."""

    record: LabelledRecord
    timeline: Timeline
    episode_lengths: list[int]
    delays: list[int | None]
    """For each episode, from onset to shock advice; None if it was missed."""
    true_alarms: int
    false_alarms: int
    false_alarms_in_noise: int
    shockable_time: int
    non_shockable_time: int
    true_alarm_time: int
    false_alarm_time: int


@dataclass(frozen=True)
class MonitoringFigures:
    """Gross figures: the counts of all leads are added before any share is taken."""

    database: str
    lead_hours: float
    episodes: int
    episodes_detected: int
    episode_sensitivity: float | None
    sustained_episodes: int
    sustained_episodes_detected: int
    sustained_episode_sensitivity: float | None
    true_alarms: int
    false_alarms: int
    false_alarms_in_noise: int
    episode_positive_predictivity: float | None
    duration_sensitivity: float | None
    duration_positive_predictivity: float | None
    false_alarms_per_hour: float | None
    delay: Times
    """From onset to shock advice, over the sustained episodes that were detected."""


def monitor_records(
    records: Sequence[LabelledRecord], detector_for: DetectorFactory
) -> list[LeadTally]:
    """Follow every lead of the annotated records from start to end. Short strips are left out."""
    detectors = detectors_by_fold(records, detector_for)

    def follow(record: LabelledRecord) -> list[LeadTally]:
        samples = record.read()
        reference = reference_of(record.rhythm, measures.band_pass_leads(samples))
        return [
            tally(record, reference, detectors[record.fold].monitor([lead], signal.rails_uv))
            for lead, signal in zip(samples, record.signals, strict=True)
        ]

    annotated = [
        record for record in records if record.annotated and len(record.rhythm) >= SAMPLE_RATE_HZ
    ]
    return [lead for each in map_with_progress(follow, annotated, "monitoring") for lead in each]


def reference_of(rhythm: Rhythms, filtered: Floats) -> Reference:
    shockable = rhythm == Rhythm.FIBRILLATION
    for start, end in _stretches(rhythm == Rhythm.VT):
        if end - start >= _SHORTEST_RATED_VT:
            rate = measures.rate_bpm(filtered[:, np.newaxis, start:end])[0]
            shockable[start:end] = rate > RAPID_BPM

    # Noise with VT or fibrillation on both sides hides an episode; it does not end one.
    ventricular = (rhythm == Rhythm.VT) | (rhythm == Rhythm.FIBRILLATION)
    noise = rhythm == Rhythm.NOISE
    for start, end in _stretches(noise):
        if start > 0 and end < len(rhythm) and ventricular[start - 1] and ventricular[end]:
            ventricular[start:end] = True

    episodes = []
    for start, end in _stretches(ventricular):
        inside = np.flatnonzero(shockable[start:end])
        if len(inside):
            episodes.append((start + int(inside[0]), start + int(inside[-1]) + 1))
    neutral = (ventricular & ~shockable) | (rhythm == Rhythm.UNKNOWN)
    return Reference(shockable, neutral, noise, episodes)


def tally(record: LabelledRecord, reference: Reference, results: Results) -> LeadTally:
    """Advice stands from the moment that it is given until the next."""
    length = len(reference.shockable)
    given = np.r_[0, results["end"].clip(max=length), length]
    advice = np.repeat(np.r_[Advice.NO_ANSWER, results["advice"]].astype(np.uint8), np.diff(given))
    alarm = advice == Advice.SHOCK
    non_shockable = ~reference.shockable & ~reference.neutral

    in_episode = np.zeros(length, bool)
    delays = []
    for start, end in reference.episodes:
        in_episode[start:end] = True
        delays.append(int(alarm[start:end].argmax()) if alarm[start:end].any() else None)

    alarms = [slice(*stretch) for stretch in _stretches(alarm)]
    outside = [each for each in alarms if not in_episode[each].any()]
    false = [each for each in outside if not reference.neutral[each].any()]
    starts = runs(advice)[0]
    return LeadTally(
        record=record,
        timeline=Timeline(starts, advice[starts]),
        episode_lengths=[end - start for start, end in reference.episodes],
        delays=delays,
        true_alarms=len(alarms) - len(outside),
        false_alarms=len(false),
        false_alarms_in_noise=sum(bool(reference.noise[each.start - 1]) for each in false),
        shockable_time=int(reference.shockable.sum()),
        non_shockable_time=int(non_shockable.sum()),
        true_alarm_time=int((alarm & reference.shockable).sum()),
        false_alarm_time=int((alarm & non_shockable).sum()),
    )


def monitoring_figures(leads: Sequence[LeadTally]) -> list[MonitoringFigures]:
    """A row for each database."""
    return [
        _figures(database, [lead for lead in leads if lead.record.database == database])
        for database in dict.fromkeys(lead.record.database for lead in leads)
    ]


def _figures(database: str, leads: Sequence[LeadTally]) -> MonitoringFigures:
    delays = [delay for lead in leads for delay in lead.delays]
    lengths = [length for lead in leads for length in lead.episode_lengths]
    sustained = [
        delay
        for delay, length in zip(delays, lengths, strict=True)
        if length >= SUSTAINED_S * SAMPLE_RATE_HZ
    ]
    detected = sum(delay is not None for delay in delays)
    waits_s = np.array([delay for delay in sustained if delay is not None]) / SAMPLE_RATE_HZ
    true_alarms = sum(lead.true_alarms for lead in leads)
    false_alarms = sum(lead.false_alarms for lead in leads)
    true_time = sum(lead.true_alarm_time for lead in leads)
    false_time = sum(lead.false_alarm_time for lead in leads)
    quiet_hours = sum(lead.non_shockable_time for lead in leads) / _SAMPLES_AN_HOUR
    return MonitoringFigures(
        database=database,
        lead_hours=sum(len(lead.record.rhythm) for lead in leads) / _SAMPLES_AN_HOUR,
        episodes=len(delays),
        episodes_detected=detected,
        episode_sensitivity=percent(detected, len(delays)),
        sustained_episodes=len(sustained),
        sustained_episodes_detected=len(waits_s),
        sustained_episode_sensitivity=percent(len(waits_s), len(sustained)),
        true_alarms=true_alarms,
        false_alarms=false_alarms,
        false_alarms_in_noise=sum(lead.false_alarms_in_noise for lead in leads),
        episode_positive_predictivity=percent(true_alarms, true_alarms + false_alarms),
        duration_sensitivity=percent(true_time, sum(lead.shockable_time for lead in leads)),
        duration_positive_predictivity=percent(true_time, true_time + false_time),
        false_alarms_per_hour=false_alarms / quiet_hours if quiet_hours else None,
        delay=Times.of(waits_s),
    )


def _stretches(flags: Flags) -> list[tuple[int, int]]:
    starts, ends = runs(flags)
    return list(zip(starts[flags[starts]].tolist(), ends[flags[starts]].tolist(), strict=True))
