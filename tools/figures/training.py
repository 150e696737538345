"""The figures of docs/training.md."""

import json
from collections import Counter
from pathlib import Path

from figures.markdown import table

# Written by train_shipped.py, since the floating-point networks are not kept.
COUNTS = Path(__file__).with_name("quantisation.json")


def figures() -> dict[str, str]:
    counts = Counter(json.loads(COUNTS.read_text("utf-8")))

    def accuracy(method: str, form: str) -> str:
        tp, fn, tn, fp = (counts[f"{method} {form} {each}"] for each in ("TP", "FN", "TN", "FP"))
        return f"{100 * tp / (tp + fn):.2f} / {100 * tn / (tn + fp):.2f}"

    header = ["Headline Se / Sp, patients held out", "float32", "int8, in the core"]
    rows = [[f"`{m}`", accuracy(m, "float32"), accuracy(m, "int8")] for m in ("advisor", "net")]
    return {"quantisation": table(header, rows)}
