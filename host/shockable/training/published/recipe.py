"""The part of the advisor's recipe that the published methods' shipped models were trained with."""

from dataclasses import replace

from shockable.training.recipe import (
    Augmentation,
    Blunted,
    ByClass,
    Effect,
    Made,
    Overlaid,
    Played,
    Recipe,
    Repeated,
    Retimed,
    Rhythms,
)

_NEVER = Effect(0, (1, 1))
_NO_ECTOPICS = replace(Rhythms().ectopic_beats, share=0)
_NOT_OVERLAID = Overlaid(0, (1, 1), (1, 1))

RECIPE = Recipe(
    rhythms=Rhythms(
        fibrillation=Played(0.21, (0.85, 1.35)),
        mixed_fibrillation=Overlaid(0.04, (0.85, 1.35), (0.3, 1)),
        rapid_vt=Retimed(0.12, (185, 290), (0.8, 1.6)),
        organised=Played(0.38, (0.7, 1.45)),
        fast_conducted_beats=Repeated(0.05, (95, 175), (0.9, 1.4)),
        agonal_waves=Made(0.04, (300, 2000), (0.05, 0.4)),
        atrial_flutter=Overlaid(0.06, (0.7, 1.45), (0.15, 0.6), (1, 1.5)),
        short_runs=Overlaid(0.04, (0.9, 1.4), (1, 2.5), (0.9, 1.3)),
        noise_alone=Made(0.05, (1, 5)),
        square_waves=Made(0.035, (150, 4000)),
        arrest=Played(0.09, (0.92, 1.35)),
        everyday=Played(0.18, (0.8, 1.4)),
        noisy=Played(0.03, (0.8, 1.25)),
        ectopic_beats=_NO_ECTOPICS,
        ectopic_runs=_NO_ECTOPICS,
        beats_under_flutter=_NOT_OVERLAID,
        blunted=Blunted(0, (1, 1), (1, 1)),
        beats_under_tremor=_NOT_OVERLAID,
        beats_under_movement=_NOT_OVERLAID,
    ),
    augmentation=Augmentation(
        tilt=Effect(0.5, (-0.7, 1)),
        noise=ByClass(Effect(0.65, (1, 16)), Effect(0.5, (-2, 18))),
        hiss=ByClass(Effect(0.35, (6, 22)), Effect(0.35, (-4, 14))),
        pacing=ByClass(Effect(0.12, (1.5, 9)), Effect(0.06, (1.5, 9))),
        wander=ByClass(_NEVER, _NEVER),
        pass_band=_NEVER,
        digitised=_NEVER,
    ),
)
