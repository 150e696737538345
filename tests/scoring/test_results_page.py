import re
from pathlib import Path

from shockable.databases.folds import FOLDS
from shockable.methods.registry import CORE_METHODS, is_learned, load_detector

PAGE = Path(__file__).resolve().parents[2] / "docs" / "results.md"


def test_the_documented_figures_are_those_of_the_shipped_models():
    documented = set(re.findall(r"`([0-9a-f]{12})`", PAGE.read_text("utf-8")))
    shipped = {
        load_detector(method, fold=fold).model_hash[:12]
        for method in filter(is_learned, CORE_METHODS)
        for fold in (*FOLDS, None)
    }
    assert documented == shipped, "run `make figures`"
