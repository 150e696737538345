"""The settings of a training run. Outside it are the formulas of the synthetic waves, and how
records are indexed: `waveforms.SECONDS` and the constants of `corpus`.

A span is a lowest and a highest value, between which each example gets its own. A share is a
number of examples, as a part of `Recipe.examples`.
"""

from dataclasses import dataclass

Span = tuple[float, float]


@dataclass(frozen=True)
class Played:
    """A recorded rhythm at another speed."""

    share: float
    speed: Span


@dataclass(frozen=True)
class Retimed:
    """Recorded VT brought to a rate, within limits on the speed."""

    share: float
    rate_bpm: Span
    speed: Span


@dataclass(frozen=True)
class Repeated:
    """One recorded beat, stretched by `width` and repeated."""

    share: float
    rate_bpm: Span
    width: Span


@dataclass(frozen=True)
class Ectopic:
    """A repeated wide beat, among which another comes early, at `coupling` times the interval."""

    share: float
    rate_bpm: Span
    coupling: Span
    chance: Span  # of a run, after each ordinary beat from the `least_between`th on
    least_between: int
    chance_again: float
    longest_run: int
    blunted: float  # the part of them that goes through a low-pass
    corner_hz: Span = (4, 12)
    width: Span = (1.1, 2.1)
    size: Span = (0.8, 1.9)


@dataclass(frozen=True)
class Overlaid:
    """A recorded rhythm with something else on it, `ratio` times as large."""

    share: float
    speed: Span
    ratio: Span
    other_speed: Span = (1, 1)


@dataclass(frozen=True)
class Blunted:
    """A recorded rhythm through a low-pass, so that its complexes are wide and smooth."""

    share: float
    speed: Span
    corner_hz: Span


@dataclass(frozen=True)
class Made:
    """A synthetic wave or recorded noise times `scale`, on hiss `floor` times as large."""

    share: float
    scale: Span
    floor: Span | None = None


@dataclass(frozen=True)
class Rhythms:
    # Shockable. An arrest is fibrillation from a set of many patients.
    fibrillation: Played = Played(0.26, (0.85, 1.35))
    mixed_fibrillation: Overlaid = Overlaid(0.03, (0.85, 1.35), (0.3, 1))
    arrest: Played = Played(0.19, (0.92, 1.35))
    rapid_vt: Retimed = Retimed(0.135, (185, 290), (0.8, 1.6))
    rapid_wide_beats: Repeated = Repeated(0.04, (190, 280), (0.9, 1.3))

    # Not shockable. Everyday rhythms and noisy ones are those of the sets of many patients.
    organised: Played = Played(0.38, (0.7, 1.45))
    everyday: Played = Played(0.41, (0.8, 1.4))
    noisy: Played = Played(0.09, (0.8, 1.25))
    slow_vt: Retimed = Retimed(0.04, (110, 140), (0.75, 1.1))
    slow_wide_beats: Repeated = Repeated(0.08, (70, 150), (0.9, 2))
    ectopic_beats: Ectopic = Ectopic(0.07, (75, 145), (0.62, 0.9), (0, 0.45), 1, 0.25, 2, 0)
    ectopic_runs: Ectopic = Ectopic(0.06, (90, 140), (0.55, 0.8), (0.1, 0.6), 2, 0.75, 3, 0.5)
    blunted: Blunted = Blunted(0.055, (0.7, 1.3), (3.5, 9))
    agonal_beats: Repeated = Repeated(0.02, (25, 70), (0.9, 2.2))
    fast_conducted_beats: Repeated = Repeated(0.04, (95, 175), (0.9, 1.4))
    rapid_narrow_beats: Repeated = Repeated(0.025, (160, 230), (0.9, 1))
    agonal_waves: Made = Made(0.035, (300, 2000), (0.05, 0.4))
    atrial_flutter: Overlaid = Overlaid(0.06, (0.7, 1.45), (0.15, 0.6), (1, 1.5))
    short_runs: Overlaid = Overlaid(0.04, (0.9, 1.4), (1, 2.5), (0.9, 1.3))
    beats_under_tremor: Overlaid = Overlaid(0.015, (0.8, 1.4), (0.3, 1), (0.8, 1.5))
    beats_under_flutter: Overlaid = Overlaid(0.01, (0.8, 1.4), (0.6, 2.5))
    beats_under_movement: Overlaid = Overlaid(0.005, (0.8, 1.3), (0.8, 3))
    noise_alone: Made = Made(0.1, (1, 5))
    square_waves: Made = Made(0.03, (150, 4000))
    artefacts_alone: Made = Made(0.05, (200, 6000))

    run_half_length_s: Span = (0.3, 0.7)
    flutter_lead_rms_uv: Span = (40, 200)
    # The part of the waves under beats that is recorded fibrillation, and not synthetic flutter.
    fibrillating_atria: float = 0.5
    # How much the intervals of repeated beats vary. Some of the slower trains are uneven.
    rapid_jitter: Span = (0, 0.06)
    uneven_jitter: Span = (0, 0.25)
    uneven_chance: float = 0.4


@dataclass(frozen=True)
class Effect:
    chance: float
    size: Span


@dataclass(frozen=True)
class ByClass:
    """Something added, with a chance and a size for each class."""

    shockable: Effect
    other: Effect


@dataclass(frozen=True)
class Augmentation:
    # How far towards a one-pole low-pass at 11 Hz, and towards a high-pass at 1.6 Hz.
    tilt: Effect = Effect(0.4, (-0.7, 1))
    high_pass: Effect = Effect(0.25, (0.3, 1))
    tilt_pole: float = 0.75
    high_pass_pole: float = 0.96
    # Of NSTDB's baseline wander, electrode motion and muscle noise.
    noise_shares: tuple[float, ...] = (0.25, 0.42, 0.33)
    noise_speed: Span = (0.75, 1.35)
    # Sizes are signal-to-noise ratios in dB.
    noise: ByClass = ByClass(Effect(0.65, (1, 16)), Effect(0.5, (-2, 18)))
    hiss: ByClass = ByClass(Effect(0.35, (6, 22)), Effect(0.3, (-4, 14)))
    slow_pulses: ByClass = ByClass(Effect(0.05, (-6, 10)), Effect(0.05, (-10, 10)))
    wander: ByClass = ByClass(Effect(0.1, (-3, 6)), Effect(0.06, (-3, 6)))
    # Sizes are times the rhythm's own. A rail's is its height above the upper quartile.
    pacing: ByClass = ByClass(Effect(0.045, (1.5, 9)), Effect(0.035, (1.5, 9)))
    jolts: Effect = Effect(0.05, (2, 20))
    clipping: Effect = Effect(0.05, (0, 1))
    gain: Span = (0.75, 2.5)
    # A defibrillator's pass band: the upper edge, and the lower, in hertz.
    pass_band: Effect = Effect(0.24, (17, 42))
    pass_band_from_hz: Span = (0.5, 1.3)
    # Points a second and their step in microvolts, as read from a printed report.
    digitised: Effect = Effect(0.1, (70, 130))
    digitised_step_uv: Span = (5, 25)


@dataclass(frozen=True)
class Sampling:
    # A record is drawn in proportion to this power of its length in the kind, so that the few
    # long episodes do not drown the many short ones.
    fibrillation_power: float = 0.5
    vt_power: float = 0.4
    other_power: float = 0.3
    # And in inverse proportion to this power of the number of its patient's records.
    records_power: float = 0.5
    # Patients who go on to an arrest have the hard non-shockable rhythms.
    before_arrest_weight: float = 2.2
    between_leads_chance: float = 0.5


@dataclass(frozen=True)
class Loss:
    # It allows for this share of wrong labels in annotated records, so that they cannot pull the
    # network far. Everyday rhythms are taken at their word.
    doubt_shockable: float = 0.08
    doubt_non_shockable: float = 0.027
    smoothing: float = 0.01
    # How much each second's score counts, as in the advisor's sum.
    second_weights: tuple[float, ...] = (0, 0.5, 1, 1, 1)
    without_measures_weight: float = 0.3
    # On the mean activation, since the core skips zeros.
    sparsity: float = 0.01


@dataclass(frozen=True)
class Shape:
    taps: tuple[int, ...] = (16, 4, 4, 4, 4)
    channels: tuple[int, ...] = (6, 8, 16, 16, 20)
    envelope: bool = True
    hidden: int = 8


@dataclass(frozen=True)
class Settling:
    """How scores become advice, in log-odds. The tuples of candidates are chosen from by cost."""

    # Added to every score. It trades false shocks for fewer misses.
    decision_bias: float = 1.2
    score_limit: float = 6
    # The sums that settle the advice at 3 to 9 s, before they are scaled.
    sure: tuple[float, ...] = (8, 10, 12, 12, 12, 10, 6)
    sure_scales: tuple[float, ...] = (0.85, 1, 1.15, 1.3, 1.5)
    least_means: tuple[float, ...] = (0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75)
    # For each example, against 1 for a missed shock.
    false_shock_cost: float = 0.4
    shock_delay_cost_per_s: float = 0.004
    no_shock_delay_cost_per_s: float = 0.001
    examples: float = 0.06
    seconds: int = 8
    # Once settled: the evidence that turns the advice, and the trend that withdraws a shock.
    to_shock: float = 18
    from_shock: float = 15
    withdraw: float = -9.5


@dataclass(frozen=True)
class Recipe:
    shape: Shape = Shape()
    rhythms: Rhythms = Rhythms()
    augmentation: Augmentation = Augmentation()
    sampling: Sampling = Sampling()
    loss: Loss = Loss()
    evidence: Settling = Settling()

    examples: int = 70_000
    steps: int = 11_000
    batch: int = 96
    learning_rate: float = 0.01
    warm_up: float = 0.03  # of the steps; the rate then falls in a straight line
    weight_decay: float = 0.2
    soap_betas: tuple[float, float] = (0.95, 0.99)
    soap_refresh_steps: int = 30
    # No weight may exceed this many times its row's RMS. The largest sets the row's scale in int8,
    # so one outlier would leave its channel only a few of a byte's levels.
    crest_factor: float = 2
    # Training adds this many times the noise of the core's rounding, so that it decides little.
    rounding_noise: float = 3
    # Of a channel, in standard deviations. A lower one could keep it from ever firing.
    lowest_offset: float = -0.8
    # A byte covers each activation up to this quantile.
    activation_quantile: float = 0.9998
    # The first layers have no zeros to skip, but a Cortex-M0 runs them faster on 7-bit weights.
    narrow_layers: int = 2
