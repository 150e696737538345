"""Trains the four published methods. docs/comparison.md lists the options."""

from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path

from shockable.errors import ShockableError
from shockable.files import StrPath, check_writable
from shockable.methods.published.model_file import PublishedModel, write_published_model
from shockable.scoring.record import LabelledRecord
from shockable.training.published.examples import prepare
from shockable.training.published.settings import parse_settings
from shockable.training.recorded_noise import find_noise

_LIBRARY_OF = {"cnn": "torch", "rusboost": "imblearn"}


def train(
    method: str,
    records: Sequence[LabelledRecord],
    out: Path,
    seed: int = 0,
    held_out_fold: int | None = None,
    options: Mapping[str, str] | None = None,
    noise_source: StrPath | None = None,
) -> PublishedModel:
    """Fit on every record outside `held_out_fold`, and write the model to `out`."""
    settings = parse_settings(method, options or {})
    if noise_source is not None and not settings.augments:
        raise ShockableError("option augment=no adds no noise; leave out --noise")
    if seed < 0:
        raise ShockableError(f"seed {seed}: give 0 or more")
    for library in ("sklearn", _LIBRARY_OF.get(settings.classifier)):
        if library and not find_spec(library):
            raise ShockableError(
                f'training {method} needs {library}: in the checkout, run pip install ".[train]"'
            )
    check_writable(out)
    from shockable.training.published.tuning import fit_and_tune

    kept = [each for each in records if held_out_fold is None or each.fold != held_out_fold]
    noise = find_noise(records, noise_source) if settings.augments else None
    model = fit_and_tune(prepare(kept, settings), settings, noise, seed, held_out_fold)
    write_published_model(model, out)
    return model
