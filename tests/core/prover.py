"""Runs Frama-C's value analysis, Eva, on the portable C. The files in proof/ say what holds."""

import re
import shutil
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

HARNESS = Path(__file__).with_name("proof")
MESSAGE = re.compile(r"\[eva:alarm\] (\S+):(\d+): Warning:\s*(.*)", re.DOTALL)
WRAPS = ("-warn-unsigned-overflow", "-warn-unsigned-downcast", "-warn-signed-downcast")


@dataclass(frozen=True)
class Part:
    entry: str
    harness: str
    sources: str
    """Files of the core; empty for all that no other part proves or includes."""
    apart: str = ""
    """Functions whose paths and results Eva keeps apart, since a bound depends on the path."""
    unroll: int = 0
    macros: str = ""
    assumed: str = ""
    """Functions that another part proves."""
    wraps_allowed: bool = False
    """If so Eva follows each wrap and lossy cast; otherwise it raises an alarm and assumes none."""


_ELSEWHERE = {
    "probe.c",
    "beats.c",
    "counts.c",
    "spectrum.c",
    "window.c",
    "net.c",
    "kernel.c",
    "input.c",
}
_INIT = "induction shk_init check"
_SECOND = (
    "step_at_end_of_second push_any shk_push push_marked advise_mark push_rules "
    "shk_rules_add_second shk_advisor_push shk_advisor_end_second doubt_second shk_evidence_settle "
    "conclude shk_conclude shk_rules_conclude shk_advisor_conclude "
    "step_around_analysis find_damage shk_set_asystole shk_self_check shk_mark reason_for"
)
_DETECTOR = Part(
    "induction",
    "induction.c long_loops.c contracts.c",
    "",
    f"{_INIT} {_SECOND}",
    unroll=256,
    assumed="shk_model_is_sound,shk_model_self_test",
)
_NETWORK = Part("", "network.c", "net.c", assumed="shk_model_is_sound,extend_crc")
_KERNEL = Part("", "kernel.c", "kernel.c model.c", "load shk_model_is_sound")


def _detector(method):
    return {
        f"{method.lower()}": [replace(_DETECTOR, macros=method, wraps_allowed=True)],
        f"{method.lower()}, no wraps": [replace(_DETECTOR, macros=method)],
        f"{method.lower()}, sums": [replace(_DETECTOR, macros=f"{method} BY_PHASE", apart=_INIT)],
    }


# Each is a group of parts: an alarm counts only if all of them raise it, as proof/network.c says.
PROOFS = {
    **_detector("RULES"),
    **_detector("ADVISOR"),
    "network": [
        replace(_NETWORK, entry="known_descriptions", sources="net.c model_data.c", unroll=48)
    ],
    "any convolutions": [
        replace(_NETWORK, entry=f"convolutions_by_{sizes}", unroll=unroll)
        for sizes, unroll in (("input_frames", 48), ("output_frames", 0), ("weights", 0))
    ],
    "any classifier": [replace(_NETWORK, entry="start_and_classifier", unroll=24)],
    "self-test": [replace(_NETWORK, entry="self_test", unroll=96, wraps_allowed=True)],
    "kernel": [
        replace(_KERNEL, entry="kernel_by_sizes", assumed="shk_model_is_sound"),
        replace(_KERNEL, entry="kernel_by_products", unroll=104),
    ],
    "input stage": [
        Part(
            "input_stage",
            "input_stage.c",
            "input.c",
            "induct put_and_get shk_input_init shk_input_get",
            unroll=32,
        )
    ],
}


def _command(core, part):
    macros = ["SHK_NO_HINTS", "SHK_PORTABLE", *part.macros.split()]
    macros += ["volatile="]  # Eva forgets what is written through it; the proof has one context
    macros += [] if part.wraps_allowed else ["NO_WRAPS"]
    flags = ["-CC", *(f"-D{macro}" for macro in macros), f"-I{core}/include", f"-I{core}/src"]
    names = part.sources.split() or {path.name for path in core.glob("src/*.c")} - _ELSEWHERE
    apart = [part.entry, *part.apart.split()] if part.apart else []
    returning = [name for name in apart if not name.startswith("step_")]
    lists = {
        "-eva-use-spec": part.assumed,
        "-eva-slevel-function": ",".join(f"{name}:200" for name in apart),
        "-eva-split-return-function": ",".join(f"{name}:full" for name in returning),
    }
    if not part.sources:
        non_linear = ("shk_highpass", "shk_leveller_step", "shk_envelope_frame")
        lists["-eva-subdivide-non-linear-function"] = ",".join(f"{n}:100" for n in non_linear)
    return [
        *("frama-c", f"-cpp-extra-args={' '.join(flags)}", "-main", part.entry),
        *(core / "src" / name for name in sorted(names)),
        *(HARNESS / name for name in part.harness.split()),
        *("-machdep", "x86_32"),  # the word lengths of a Cortex-M
        *(() if part.wraps_allowed else WRAPS),
        *("-eva", "-eva-no-show-progress", "-eva-msg-key=-initial-state,-final-states"),
        "-kernel-warn-key=typing:implicit-conv-void-ptr=inactive",
        *("-eva-no-results", "-eva-min-loop-unroll", str(part.unroll), "-eva-plevel", "400"),
        *(f"{option}={value}" for option, value in lists.items() if value),
    ]


def _messages(core, part):
    assert shutil.which("frama-c"), "frama-c is not on the PATH: install frama-c-base"
    with subprocess.Popen(_command(core, part), stdout=subprocess.PIPE, text=True) as process:
        try:
            message = ""
            for line in process.stdout:
                if line.startswith("["):
                    yield message
                    message = ""
                message += line
            assert process.wait() == 0, message
            yield message
        finally:
            process.kill()


@dataclass(frozen=True, order=True)
class Alarm:
    file: str
    line: int
    code: str
    text: str


def alarms(core, part):
    """Each alarm as it comes. At the end, fails unless the analysis covered everything."""
    printed = []
    for message in _messages(core, part):
        printed.append(message)
        if message.startswith("[eva:alarm]"):
            file, line, text = MESSAGE.match(message).groups()
            code = Path(file).read_text().splitlines()[int(line) - 1].strip()
            yield Alarm(Path(file).name, int(line), code, " ".join(text.split()))
    assert any("Frama_C_show_each_proof_is_complete" in each for each in printed)
    assert not [
        each for each in printed if re.search(r"Warning:|Error:", each) and not MESSAGE.match(each)
    ]
