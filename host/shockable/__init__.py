"""Shock or no shock from one ECG lead. Not a certified medical device.

The names here and in `shockable.features` are the public API; the rest may change between releases.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shockable.analysis.advice import Analysis as Analysis
    from shockable.analysis.advice import Decision as Decision
    from shockable.analysis.advice import Episode as Episode
    from shockable.analysis.ecg_plot import save_plot as save_plot
    from shockable.analysis.recordings import AnalysisOptions as AnalysisOptions
    from shockable.analysis.recordings import analyze as analyze
    from shockable.analysis.streaming import StreamingDetector as StreamingDetector
    from shockable.databases.download import fetch as fetch
    from shockable.errors import ShockableError as ShockableError
    from shockable.errors import ShockableWarning as ShockableWarning
    from shockable.methods.detector import Advice as Advice
    from shockable.methods.detector import Reason as Reason
    from shockable.methods.input_stage import InputStage as InputStage
    from shockable.records.read import ReadOptions as ReadOptions
    from shockable.records.read import read_signals as read_signals
    from shockable.records.signal import Signal as Signal
    from shockable.records.synthetic import demo_signal as demo_signal
    from shockable.report.advice_annotations import save_annotations as save_annotations
    from shockable.report.roc_plot import save_roc_plot as save_roc_plot
    from shockable.report.writer import write_report as write_report
    from shockable.scoring.comparison import Comparison as Comparison
    from shockable.scoring.comparison import compare as compare
    from shockable.scoring.evaluation import Evaluation as Evaluation
    from shockable.scoring.evaluation import evaluate as evaluate
    from shockable.training.train import train as train
    from shockable.verification.findings import Verification as Verification
    from shockable.verification.runner import verify as verify

__version__ = "0.2.0"

# Imported on first use, which keeps start-up quick. No name may be that of a submodule.
_MODULE_OF = {
    "Advice": "methods.detector",
    "Analysis": "analysis.advice",
    "AnalysisOptions": "analysis.recordings",
    "Comparison": "scoring.comparison",
    "Decision": "analysis.advice",
    "Episode": "analysis.advice",
    "Evaluation": "scoring.evaluation",
    "InputStage": "methods.input_stage",
    "ReadOptions": "records.read",
    "Reason": "methods.detector",
    "ShockableError": "errors",
    "ShockableWarning": "errors",
    "Signal": "records.signal",
    "StreamingDetector": "analysis.streaming",
    "Verification": "verification.findings",
    "analyze": "analysis.recordings",
    "compare": "scoring.comparison",
    "demo_signal": "records.synthetic",
    "evaluate": "scoring.evaluation",
    "fetch": "databases.download",
    "read_signals": "records.read",
    "save_annotations": "report.advice_annotations",
    "save_plot": "analysis.ecg_plot",
    "save_roc_plot": "report.roc_plot",
    "train": "training.train",
    "write_report": "report.writer",
    "verify": "verification.runner",
}

if not TYPE_CHECKING:  # a type checker that saw __getattr__ would accept any misspelt name
    __all__ = sorted(_MODULE_OF)

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'shockable' has no attribute {name!r}")
        return getattr(importlib.import_module(f"shockable.{_MODULE_OF[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
