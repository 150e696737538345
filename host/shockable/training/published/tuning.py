"""Chooses a classifier's setting and threshold by cross-validation within the training patients."""

from collections.abc import Sequence

import numpy as np
from sklearn.metrics import roc_auc_score, roc_curve

from shockable.errors import ShockableError
from shockable.features.windows import Floats
from shockable.methods.published.classifiers import Classifier
from shockable.methods.published.model_file import PublishedModel
from shockable.parallel import map_with_progress
from shockable.training.artefacts import Artefact, hiss
from shockable.training.published.augmentation import Windows, make_windows, with_made_windows
from shockable.training.published.examples import Flags, Material, balanced_examples
from shockable.training.published.fitting import STRENGTHS, fit
from shockable.training.published.settings import Settings

_INNER_GROUPS = 3
_GOAL = 0.95
_AS_GOOD = 0.002  # balanced error rates this close to the least are noise apart
_THRESHOLD_RANGE = (0.001, 0.999)


def fit_and_tune(
    materials: Sequence[Material],
    settings: Settings,
    noise: Artefact | None,
    seed: int,
    held_out_fold: int | None,
) -> PublishedModel:
    """`held_out_fold` is only recorded: its records must not be among the materials.

    Hiss stands in where there is no recorded `noise`.
    """
    groups = _patient_groups(materials, seed)
    truth = np.concatenate(
        [np.empty(0, bool)]
        + [s.shockable[s.counted] for group in groups for each in group for s in each.tuning]
    )
    if truth.all() or not truth.any():
        raise ShockableError(
            "the threshold needs whole shockable and non-shockable strips from outside MITDB; "
            "add records with 10 s or more of each"
        )

    def make(number: int) -> Windows:
        random = np.random.default_rng([seed, number])
        return make_windows(groups[number], settings, noise or hiss, random)

    # Made group by group, so that no part of a patient reaches the model that is tuned on them.
    made = map_with_progress(make, range(len(groups)), "examples")

    def unseen_scores(strength: float) -> Floats:
        parts = []
        for number, group in enumerate(groups):
            others = [each for other in groups if other is not group for each in other]
            examples = with_made_windows(
                balanced_examples(others), made[:number] + made[number + 1 :]
            )
            parts += _strip_scores(fit(examples, settings, strength, seed), group)
        return np.concatenate(parts)

    strengths = STRENGTHS[settings.classifier]
    trials = map_with_progress(unseen_scores, strengths, "tuning")
    areas = [float(roc_auc_score(truth, scores)) for scores in trials]
    best = int(np.argmax(areas))
    threshold = choose_threshold(truth, trials[best], settings.options["goal"])
    shocked = trials[best] > threshold
    examples = with_made_windows(balanced_examples(materials), made)
    training = {
        "options": settings.options,
        "seed": seed,
        "held_out_fold": held_out_fold,
        "folds": sorted({each.record.fold for each in materials if each.record.fold is not None}),
        "patients": len({each.record.patient for each in materials}),
        "windows": sum(len(each.rows) for each in materials),
        "made_windows": sum(len(rows) for rows, _ in made),
        "recorded_noise": noise is not None,
        "strength": strengths[best],
        "tuning_auc": areas[best],
        "tuning_sensitivity": float(100 * shocked[truth].mean()),
        "tuning_specificity": float(100 * (~shocked[~truth]).mean()),
    }
    classifier = fit(examples, settings, strengths[best], seed)
    return PublishedModel(
        settings.method, settings.window_s, settings.step_s, threshold, classifier, training
    )


def choose_threshold(truth: Flags, scores: Floats, goal: str) -> float:
    """The score to exceed: for the least balanced error, or for Se or Sp just over 95%."""
    false_rate, hit_rate, reached = roc_curve(truth, scores, drop_intermediate=False)
    # Any threshold from the next lower score up to this one gives the same answers: go halfway.
    reached = np.minimum(reached, 1)
    halfway = (reached + np.append(reached[1:], 0)) / 2
    if goal == "balanced":
        errors = (false_rate + 1 - hit_rate) / 2
        threshold = np.median(halfway[errors <= errors.min() + _AS_GOOD])
    elif goal == "se95":
        threshold = halfway[hit_rate > _GOAL][0]
    else:
        threshold = halfway[1 - false_rate > _GOAL][-1]
    return float(np.clip(threshold, *_THRESHOLD_RANGE))


def _strip_scores(classifier: Classifier, materials: Sequence[Material]) -> list[Floats]:
    """A strip that the guard turns away scores 0."""
    return [
        np.nan_to_num(lead.evidence.advise(classifier(lead.rows), 0.0)["score"][lead.counted])
        for material in materials
        for lead in material.tuning
    ]


def _patient_groups(materials: Sequence[Material], seed: int) -> list[list[Material]]:
    """Deals out the patients by the classes that they have, so that no class is in one group."""
    shockable = {each.record.patient for each in materials if each.shockable.any()}
    other = {each.record.patient for each in materials if not each.shockable.all()}
    for kind, patients in (("shockable", shockable), ("non-shockable", other)):
        if len(patients) < 2:
            raise ShockableError(
                f"{len(patients)} patient(s) with a {kind} rhythm to train on; "
                "give 2 or more, so that the threshold is tuned on unseen ones"
            )
    random = np.random.default_rng(seed)
    kinds = (shockable - other, shockable & other, other - shockable)
    order = [str(patient) for kind in kinds for patient in random.permutation(sorted(kind))]
    count = min(_INNER_GROUPS, len(order))
    return [
        [each for each in materials if each.record.patient in order[start::count]]
        for start in range(count)
    ]
