"""Every method by name."""

from pathlib import Path

from shockable.databases.catalogue import HOLTER_DATABASES, TRAINING_DATABASES
from shockable.errors import ShockableError
from shockable.methods import published
from shockable.methods.core import ASYSTOLE_UV, CoreDetector
from shockable.methods.detector import Detector
from shockable.methods.model import read_model, shipped_model_file
from shockable_bindings.core import ASYSTOLE_RANGE_UV

CORE_METHODS = ("advisor", "net", "rules")
METHODS: tuple[str, ...] = (*CORE_METHODS, *published.NAMES)
DEFAULT_METHOD = "advisor"


def is_learned(method: str) -> bool:
    """Whether the method has a model, so that its figures must come from held-out patients."""
    _check_name(method)
    return method != "rules" and method not in published.SINGLE_FEATURE


def training_databases(method: str) -> tuple[str, ...]:
    """What the method's shipped models were trained on."""
    if not is_learned(method):
        return ()
    return TRAINING_DATABASES if method in CORE_METHODS else HOLTER_DATABASES


def load_detector(
    method: str = DEFAULT_METHOD,
    *,
    model: Path | None = None,
    fold: int | None = None,
    mains_hz: int = 60,
    asystole_uv: int = ASYSTOLE_UV,
) -> Detector:
    """The method with its shipped model, the one that never saw `fold`, or the file `model`."""
    _check_name(method)
    if mains_hz not in (50, 60):
        raise ShockableError(f"mains at {mains_hz} Hz is not supported: choose 50 or 60")
    _check_asystole(method, asystole_uv)
    if method not in CORE_METHODS:
        return published.load(method, model=model, fold=fold, mains_hz=mains_hz)
    if is_learned(method):
        model = model or shipped_model_file(fold)
        read_model(model)  # refuses a bad file before any work is done
    elif model is not None:
        raise ShockableError(f"{model}: method {method} takes no model: leave out --model")
    return CoreDetector(method, mains_hz, model, int(asystole_uv))


def _check_asystole(method: str, asystole_uv: int) -> None:
    if asystole_uv not in ASYSTOLE_RANGE_UV:
        raise ShockableError(
            f"--asystole {asystole_uv}: give a whole number of µV "
            f"from {ASYSTOLE_RANGE_UV[0]} to {ASYSTOLE_RANGE_UV[-1]}"
        )
    if method not in CORE_METHODS and asystole_uv != ASYSTOLE_UV:
        raise ShockableError(
            f"--asystole is a setting of the core: leave it out for method {method}, "
            f"or choose from {', '.join(CORE_METHODS)}"
        )


def _check_name(method: str) -> None:
    if method not in METHODS:
        raise ShockableError(f"no method is called {method!r}: choose from {', '.join(METHODS)}")
