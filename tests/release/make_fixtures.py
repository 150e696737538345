"""How fixtures/ was made. It ran once, on the release 12943e9, and is never run again:

    python tests/release/make_fixtures.py CHECKOUT_OF_THE_RELEASE

fixtures/commands.json gives the command behind each file that a command made. Every signal is
synthetic.
"""

import hashlib
import inspect
import json
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import wfdb

import shockable

RELEASE = "12943e9"
FIXTURES = Path(__file__).resolve().parent / "fixtures"
MODEL = "--model models/final.shkm"
PUBLISHED = {
    "forest": "forest --option trees=5",
    "mlp": "mlp --option epochs=40",
    "cnn": "cnn --option epochs=10",
    "wavelet": "wavelet",
    "wavelet-gaussian": "wavelet --option classifier=gaussian-svm",
    "wavelet-knn": "wavelet --option classifier=knn",
    "wavelet-lda": "wavelet --option classifier=lda",
    "wavelet-rusboost": "wavelet --option classifier=rusboost --option trees=3",
}
PRINTED = {
    "analyze-advisor.json": f"analyze steady {MODEL} --format json",
    "analyze-net.json": f"analyze steady --method net --mains 50 {MODEL} --format json",
    "analyze-rules.json": "analyze steady changing --method rules --format json",
    "analyze-strips.json": f"analyze steady --window 8 {MODEL} --format json",
    "analyze-changing.json": f"analyze changing {MODEL} --format json",
    "analyze.csv": "analyze steady/vf --method rules --format csv",
    "evaluate.json": f"evaluate patients {MODEL} --format json",
    "evaluate.csv": "evaluate patients --method rules --format csv",
    "compare.json": "compare patients --method rules --method psr --format json",
    "compare.csv": "compare patients --method rules --format csv",
    "verify.json": f"verify steady/vf {MODEL} --format json",
    "verify.csv": "verify steady/vf --method rules --format csv",
    "bench.json": f"bench --board netduinoplus2 --method advisor {MODEL} --format json",
} | {
    f"analyze-{name}.json": f"analyze changing/to_sinus --method {options.split()[0]} "
    f"--model models/{name}.npz --format json"
    for name, options in PUBLISHED.items()
}
COMMANDS = "demo analyze evaluate report verify fetch train compare build flash bench"

made_by = {}


def run(command, *files):
    made_by.update(dict.fromkeys(files, f"shockable {command}"))
    words = [sys.executable, "-m", "shockable", *command.split()]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout


def write_json(name, content):
    Path(name).write_text(json.dumps(content, indent=1) + "\n")


def write_record(folder, name, *parts):
    Path(folder).mkdir(exist_ok=True)
    digital = np.concatenate(parts).astype(np.int16)[:, np.newaxis]
    scale = {"fmt": ["16"], "adc_gain": [1000], "baseline": [0]}
    wfdb.wrsamp(name, 250, ["mV"], ["ECG"], d_signal=digital, write_dir=folder, **scale)


def make_records():
    from shockable.synthetic import asystole, fibrillation, sinus, vt

    count = np.arange(20 * 250)
    gaps = count % 250 > 150
    steady = {
        "sinus": sinus(20, 1),
        "vf": fibrillation(20, 2),
        "fine_vf": fibrillation(20, 3, rate_bpm=250, amplitude_uv=300),
        "vt": vt(20, 4),
        "slow_vt": vt(20, 5, rate_bpm=110),
        "paced": sinus(20, 6, amplitude_uv=500) + 2500 * (count % 208 == 0),
        "hum": sinus(20, 7, rate_bpm=150) + 200 * np.sin(2 * np.pi * 50 * count / 250),
        "buried": sinus(20, 8) + fibrillation(20, 8, amplitude_uv=350),
        "asystole": asystole(20, 9),
        "loose_lead": np.where(gaps, -32768, sinus(20, 10)),
    }
    for name, samples in steady.items():
        write_record("steady", name, samples)
    ends = {"sinus": sinus(12, 11), "flat": asystole(12, 12), "lead_off": np.full(3000, -32768)}
    for name, end in ends.items():
        write_record("changing", f"to_{name}", sinus(8, 13), fibrillation(12, 14), end)
    for seed in range(5):
        beats = sinus(20, seed, rate_bpm=60 + 10 * seed)
        write_record("patients", f"p{seed}", beats, fibrillation(20, seed))
        notes = {"symbol": ["+", "+"], "aux_note": ["(N", "(VF"]}
        wfdb.wrann(f"p{seed}", "atr", np.array([0, 5000]), write_dir="patients", **notes)


def make_models(release):
    Path("models").mkdir()
    for source in ("host/shockable/methods/models/final.shkm", "firmware/core/src/model_data.c"):
        shutil.copy(release / source, "models")
        made_by[f"models/{Path(source).name}"] = f"cp {source} models"
    for name, options in PUBLISHED.items():
        out = f"models/{name}.npz"
        run(f"train patients --method {options} --option augment=no --out {out}", out)


def make_outputs():
    Path("outputs").mkdir()
    for name, command in PRINTED.items():
        Path("outputs", name).write_bytes(run(command, f"outputs/{name}"))
    run("analyze changing/to_sinus --method rules --annotate shk", "changing/to_sinus.shk")


def make_report():
    from release.frozen import write_noise

    write_noise(Path("nstdb"))
    checks = "--verify outputs/verify.json --bench outputs/bench.json"
    run(f"report patients {MODEL} {checks} --out outputs/report.html", "outputs/report.json")
    Path("outputs/report.html").unlink()
    shutil.rmtree("nstdb")


def make_features(cache):
    from release.frozen import feature_values

    np.savez_compressed("features.npz", **feature_values(cache=True))
    shutil.copytree(cache / "shockable" / "features", "feature_cache")


def make_interface():
    from release.frozen import parameters, public_names

    flags = {
        command: sorted(set(re.findall(r"(?<![\w-])--?[a-zA-Z][\w-]*", usage)))
        for command in COMMANDS.split()
        for usage in [run(f"{command} --help").decode().split("\n\n")[0]]
    }
    calls = {
        name: parameters(value)
        for name, value in public_names().items()
        if inspect.isfunction(value) or name in ("AnalysisOptions", "ReadOptions", "Signal")
    }
    write_json("interface.json", {"flags": flags, "names": list(public_names()), "calls": calls})


def make_c_output(release, scratch):
    from release.frozen import build_c_program, run_c_program

    for name, flags in (("program.txt", []), ("program-rules-only.txt", ["-DSHK_RULES_ONLY"])):
        program = build_c_program(release / "firmware" / "core", scratch, flags)
        Path("outputs", name).write_text(run_c_program(program))


def make_python_output(scratch):
    copy = shutil.copytree(FIXTURES, scratch / "copy")
    printed = subprocess.check_output([sys.executable, FIXTURES.parent / "program.py"], cwd=copy)
    Path("outputs/program.json").write_bytes(printed)


def requests():
    """Every request and every refusal but that of a failed board."""
    from release.frozen import samples_of
    from shockable.device.protocol import encode_samples

    yield from [(1, 1, b""), (99, 1, b""), (1, 0x70, b""), (1, 4, b""), (1, 2, b"\0")]
    yield 1, 2, struct.pack("<BBhhB", 0, 55, -32767, 32767, 0)
    for method, record, seconds in ((0, "vf", 5), (2, "paced", 3), (1, "vt", 10)):
        yield 1, 2, struct.pack("<BBhhB", method, 60, -5000, 5000, method == 0)
        samples, position = samples_of(record)[: seconds * 250], 0
        while position < len(samples):
            coded, count = encode_samples(samples[position:])
            yield 1, 3, struct.pack("<I", position) + coded
            position += count
        yield from [(1, 3, bytes(5)), (1, 4, b""), (1, 5, b"")]
    yield from [(1, 6, b""), (1, 4, b"")]


def make_serial(scratch):
    from release.frozen import exchange, frame, microbit

    run(f"build microbit {MODEL} --out {scratch}")
    made_by["microbit.bin"] = f"shockable build microbit {MODEL} --out ."
    shutil.copyfile(scratch / "microbit.bin", "microbit.bin")
    with microbit(FIXTURES / "microbit.bin") as port, Path("serial.txt").open("w") as log:
        for sequence, (version, kind, payload) in enumerate(requests()):
            request = frame(bytes([version, kind, sequence]) + payload)
            print(f"> {request.hex()}\n< {frame(exchange(port, request)).hex()}", file=log)


def main(release):
    head = subprocess.check_output(["git", "-C", release, "rev-parse", "HEAD"], text=True)
    if not head.startswith(RELEASE) or not Path(shockable.__file__).is_relative_to(release):
        sys.exit(f"only the release {RELEASE} may make the fixtures")
    sys.path.insert(0, str(FIXTURES.parents[1]))
    os.chdir(FIXTURES)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CACHE_HOME"] = scratch
        os.environ.pop("SHOCKABLE_DATA", None)
        make_records()
        make_features(Path(scratch))
        make_models(release)
        make_outputs()
        make_report()
        make_interface()
        make_c_output(release, Path(scratch))
        make_serial(Path(scratch))
        make_python_output(Path(scratch))
    write_json("commands.json", made_by)
    files = sorted(path for path in Path().rglob("*") if path.is_file())
    sums = [f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path}\n" for path in files]
    Path("SHA256SUMS").write_text("".join(sums))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
