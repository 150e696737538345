"""A program written against the release 12943e9, with every public name. It is never edited.

It runs in a copy of fixtures/, and prints what it finds as JSON.
"""

import functools
import hashlib
import http.server
import json
import shutil
import threading
import warnings
from pathlib import Path

import numpy as np

import shockable
from shockable import features

MODEL = "models/final.shkm"


def fields(thing, names):
    return {name: getattr(thing, name) for name in names.split()}


def analyses():
    options = shockable.AnalysisOptions(
        method="rules", model=None, held_out=False, mains_hz=50, window_s=10, target="host"
    )
    read = shockable.ReadOptions(lead=0, fs=None, units=None, gain=None, from_s=1, to_s=31)
    found = shockable.analyze("changing/to_flat", options, read)
    shockable.save_plot(found, "advice.svg")
    (analysis,) = found
    decision = (
        "end_s advice reason decided_after_s score count1 count2 count3 rate_bpm amplitude_uv"
    )
    episode = "start_s end_s advice first_advised_s reason rate_bpm amplitude_uv"
    return {
        "class": isinstance(analysis, shockable.Analysis),
        **fields(analysis, "method model_sha256 held_out_fold window_s"),
        "decisions": [
            fields(each, decision)
            for each in analysis.decisions()
            if isinstance(each, shockable.Decision)
        ],
        "episodes": [
            fields(each, episode)
            for each in analysis.episodes()
            if isinstance(each, shockable.Episode)
        ],
        "annotations": [path.name for path in shockable.save_annotations(found, "mine")],
        "plot": "<svg" in Path("advice.svg").read_text(),
    }


def signals():
    (signal,) = shockable.read_signals(Path("steady/vf"), shockable.ReadOptions(to_s=8))
    own = shockable.Signal.from_microvolts(np.r_[np.nan, signal.samples()], record="own")
    (analysis,) = shockable.analyze(own, shockable.AnalysisOptions(model=MODEL))
    return {
        **fields(signal, "record lead length name start_s rails_uv file_rate_hz"),
        "path": signal.path.stem,
        "sum": sum(int(block.sum()) for block in signal.blocks()),
        "own": own.samples()[:3].tolist(),
        "scores": [each.score for each in analysis.decisions()],
        "demo": shockable.demo_signal().length,
        "advice": {each.name: [each.value, each.label] for each in shockable.Advice},
        "reasons": {each.name: [each.value, each.label] for each in shockable.Reason},
    }


def scores():
    settings = {"window_s": 8, "mains_hz": 60, "fs": None, "units": None}
    evaluation = shockable.evaluate("patients", "net", model=MODEL, stress=False, **settings)
    reported = shockable.write_report(
        ["patients/p0"], "mine.html", "rules", model=None, verify=[], bench=[], strips=1, **settings
    )
    comparison = shockable.compare("patients", ["rules", "psr"], **settings)
    shockable.save_roc_plot(comparison, "roc.svg")
    verification = shockable.verify(
        "steady/vt", "net", model=MODEL, mains_hz=50, target="host", read=shockable.ReadOptions()
    )
    return {
        "classes": [
            isinstance(evaluation, shockable.Evaluation),
            isinstance(reported, shockable.Evaluation),
            isinstance(comparison, shockable.Comparison),
            isinstance(verification, shockable.Verification),
        ],
        **fields(evaluation.headline, "sensitivity specificity"),
        "attributes": {name: hasattr(evaluation, name) for name in sorted(ATTRIBUTES.split())},
        "formats": [each.as_dict()["format"] for each in (evaluation, comparison, verification)],
        "methods": [row.method for row in comparison.methods],
        "better": list(comparison.better_than("psr")),
        "passed": verification.passed,
        "files": [Path(name).is_file() for name in ("mine.html", "mine.json", "roc.svg")],
    }


ATTRIBUTES = """setup headline headline_nothing_excluded headline_databases overall nothing_excluded
aha report_only shortest_strip_s longest_strip_s time_to_decision unanswered databases records
stress"""


def training():
    shockable.train(
        "patients",
        "mine.npz",
        "forest",
        c_source=None,
        seed=1,
        hold_out_fold=None,
        noise_source=None,
        options={"trees": "3", "augment": "no", "overlap": "no"},
        fs=None,
        units=None,
    )
    options = shockable.AnalysisOptions(method="forest", model="mine.npz", window_s=10)
    return [each.advice.label for each in shockable.analyze("patients/p0", options)[0].decisions()]


class Mirror(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


def fetching():
    folder = Path(shutil.copytree("patients", "mirror/cudb/1.0.0"))
    sums = [f"{hashlib.sha256(p.read_bytes()).hexdigest()} {p.name}\n" for p in folder.iterdir()]
    (folder / "SHA256SUMS.txt").write_text("".join(sums))
    handler = functools.partial(Mirror, directory="mirror")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        fetched = shockable.fetch("cudb", mirror=f"http://127.0.0.1:{server.server_port}")
        server.shutdown()
    return [fetched.name, (fetched / "p0.dat").read_bytes() == (folder / "p0.dat").read_bytes()]


def complaints():
    try:
        shockable.analyze("absent")
    except shockable.ShockableError as error:
        named = "absent" in str(error)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        shockable.analyze("steady/vf", shockable.AnalysisOptions(held_out=True))
    return [named, any(issubclass(each.category, shockable.ShockableWarning) for each in caught)]


def feature_values():
    ecg = shockable.read_signals(Path("steady/vf"), shockable.ReadOptions())[0].samples()[:2000]
    filters = [features.notch_filtered, features.smoothed, features.db6_denoised, features.z_scored]
    measures = [
        *(features.band_counts, features.binary_statistics, features.complexity, features.tci),
        *(features.crossing_intervals, features.db4_statistics, features.fuzzy_entropy),
        *(features.hilb, features.kurtosis, features.leakage, features.mav, features.mea),
        *(features.median_frequency, features.psr, features.renyi_entropy, features.ste),
        *(features.sample_entropy, features.spectral_shape, features.tcsc, features.time_delay),
    ]
    bands = features.three_band_split(ecg)
    return {
        **{each.__name__: each(ecg)[::200].tolist() for each in filters},
        **{each.__name__: np.asarray(each(features.smoothed(ecg))).tolist() for each in measures},
        "bands": [float(band.std()) for band in bands],
        "merged": features.three_band_merge(bands)[::200].tolist(),
        "set": list(features.extract("forest", ecg, mains_hz=50, cache=False)),
    }


if __name__ == "__main__":
    parts = (analyses, signals, scores, training, fetching, complaints, feature_values)
    found = {part.__name__: part() for part in parts}
    print(json.dumps({"shockable": shockable.__version__, **found}, indent=1))
