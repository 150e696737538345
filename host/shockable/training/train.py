"""From annotated records to a model file."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from shockable import __version__
from shockable.databases.folds import FOLDS
from shockable.errors import ShockableError
from shockable.files import StrPath, atomic_write, check_writable
from shockable.methods import published
from shockable.methods.model import MAGIC, Model
from shockable.methods.model_source import SOURCE_START, model_source
from shockable.methods.registry import DEFAULT_METHOD, is_learned
from shockable.scoring.dataset import load_training_records
from shockable.training import artefacts
from shockable.training.artefacts import Artefact
from shockable.training.corpus import Corpus, index_records
from shockable.training.examples import make_examples
from shockable.training.quantise import quantise
from shockable.training.recipe import Recipe
from shockable.training.recorded_noise import find_noise
from shockable.training.thresholds import choose_thresholds, describe_model

if TYPE_CHECKING:
    from shockable.training.network import Network

_ZIP_START = b"PK"  # of a published method's model
_LIBRARIES = {"torch": "PyTorch", "pytorch_optimizer": "pytorch-optimizer"}
_MOST = {"steps": 1_000_000, "examples": 5_000_000}


def train(
    sources: StrPath | Iterable[StrPath],
    out: StrPath,
    method: str = DEFAULT_METHOD,
    *,
    c_source: StrPath | None = None,
    seed: int = 0,
    hold_out_fold: int | None = None,
    noise_source: StrPath | None = None,
    options: Mapping[str, str] | None = None,
    fs: float | None = None,
    units: str | None = None,
) -> None:
    """Train on folders, databases or strip lists, and write the model to `out`.

    `advisor` and `net` share one model, which `c_source` gets as C as well.
    """
    if not is_learned(method):
        raise ShockableError(f"method {method} learns nothing; train another")
    if not 0 <= seed < 2**32:
        raise ShockableError(f"seed {seed}: give a number from 0 to {2**32 - 1}")
    if hold_out_fold not in (None, *FOLDS):
        raise ShockableError(f"there is no fold {hold_out_fold}; give 0 to {FOLDS[-1]}")
    for path in filter(None, (out, c_source)):
        check_writable(path)
        _check_replaceable(Path(path))
    if c_source and Path(c_source).resolve() == Path(out).resolve():
        raise ShockableError(f"{out}: named for both the model and its C source; give two files")

    if method in published.NAMES:
        if c_source:
            raise ShockableError(f"method {method} runs on the host only, so it has no C source")
        from shockable.training.published import train as train_published

        records = load_training_records(sources, fs=fs, units=units)
        train_published(method, records, Path(out), seed, hold_out_fold, options, noise_source)
        return

    recipe = _recipe(options or {})
    for module, name in _LIBRARIES.items():
        if not find_spec(module):
            raise ShockableError(
                f'training needs {name}: in the checkout, run pip install ".[train]"'
            )
    records = load_training_records(sources, fs=fs, units=units)
    kept = [each for each in records if hold_out_fold is None or each.fold != hold_out_fold]
    if not kept:
        raise ShockableError(f"every record is in fold {hold_out_fold}; none is left to train on")
    corpus = Corpus(index_records(kept), recipe.sampling)
    _check_classes(corpus)
    model, _ = train_network(corpus, find_noise(records, noise_source), recipe, seed, hold_out_fold)
    with atomic_write(out) as temporary:
        temporary.write_bytes(model.to_file_bytes())
    if c_source:
        with atomic_write(c_source) as temporary:
            temporary.write_text(model_source(Path(out)), encoding="ascii")


def train_network(
    corpus: Corpus,
    recorded_noise: Artefact | None,
    recipe: Recipe,
    seed: int,
    held_out_fold: int | None = None,
) -> tuple[Model, "Network"]:
    """The model, and the floating-point network that it was quantised from.

    `held_out_fold` is only recorded: its records must not be in the corpus.
    """
    from shockable.training import fitting, network

    describe_model(recipe)  # before the long work, in case the core cannot run it
    records = corpus.records
    noise = recorded_noise or artefacts.hiss
    examples = make_examples(corpus, noise, recipe, seed)
    fitted = fitting.fit(examples, recipe, seed)

    longer = corpus.lengthened(recipe.evidence.seconds)
    if longer.has_shockable() and longer.has_non_shockable():
        fewer = replace(recipe, examples=round(recipe.evidence.examples * recipe.examples))
        trial = make_examples(longer, noise, fewer, seed)
        scores = network.float_scores(fitted, trial.inputs)[0]
        description = describe_model(
            recipe, choose_thresholds(scores, trial.shockable, recipe.evidence)
        )
    else:
        description = describe_model(recipe)

    notes: dict[str, Any] = {
        "written_by": f"shockable {__version__}",
        "seed": seed,
        "recipe": asdict(recipe),
        "held_out_fold": held_out_fold,
        "recorded_noise": recorded_noise is not None,
        "records": len(records),
        # A model file travels further than the recordings, so it names no patient of the user's.
        "public_patients": sorted({each.patient for each in records if each.fold is not None}),
        "labels_sha256": hashlib.sha256(b"".join(r.rhythm.tobytes() for r in records)).hexdigest(),
    }
    sample = examples.inputs.take(np.linspace(0, len(examples.shockable) - 1, 2000).astype(np.intp))
    layers = network.float_layers(fitted, sample, recipe.activation_quantile)
    return quantise(layers, description, recipe.narrow_layers, notes), fitted


def _check_replaceable(path: Path) -> None:
    """A slip of the keyboard must not put a model over a recording or its labels."""
    if path.exists():
        with path.open("rb") as file:
            start = file.read(32)
        if start and not start.startswith((MAGIC, SOURCE_START.encode(), _ZIP_START)):
            raise ShockableError(f"{path}: exists and is not a model; choose another name")


def _recipe(options: Mapping[str, str]) -> Recipe:
    recipe = Recipe()
    for key, text in options.items():
        if key not in _MOST:
            raise ShockableError(f"option {key!r} is unknown; choose from {', '.join(_MOST)}")
        if not (text.isdecimal() and len(text) < 10 and 20 <= int(text) <= _MOST[key]):
            raise ShockableError(f"option {key}={text}: give a number from 20 to {_MOST[key]}")
        changes: dict[str, Any] = {key: int(text)}
        recipe = replace(recipe, **changes)
    return recipe


def _check_classes(corpus: Corpus) -> None:
    missing = [
        name
        for name, found in (
            ("shockable", corpus.has_shockable()),
            ("non-shockable", corpus.has_non_shockable()),
        )
        if not found
    ]
    if missing:
        raise ShockableError(
            f"{corpus.records[0].path.parent}: the records hold no {' and no '.join(missing)} "
            "rhythm that lasts 5 s (4 s in a strip list); add some that do"
        )
