"""Live mode in Renode: a recording enters an unmodified image through its converter, and the advice
is what the image prints."""

import subprocess
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shockable.device import renode
from shockable.device.build import build_firmware
from shockable.device.front_end import FrontEnd, front_end_of
from shockable.device.project import FIRMWARE, Board, board_names, find_board
from shockable.device.twin import Twinned
from shockable.errors import ShockableError, ShockableWarning
from shockable.methods.core import ASYSTOLE_UV, CoreDetector
from shockable.methods.detector import RESULT, Advice, Reason, Results
from shockable.methods.marks import Span, follow_between_marks
from shockable.methods.registry import DEFAULT_METHOD
from shockable.records.signal import INVALID, NO_RAILS, SAMPLE_RATE_HZ, Rails, Samples

_MODELLED_CHIP = "stm32f4"  # the one family whose clock controller and converter Renode has
_POWER_ON_S = 0.5
_START_LIMIT_S = 120
_SLOWDOWN_LIMIT = 30  # it usually takes a third of the recording's time
_SATURATION_WORTH_A_WARNING = 0.01

_ADVICE = {advice.label: advice for advice in Advice}
_REASONS = {reason.label: reason for reason in Reason}


@dataclass(frozen=True)
class Line:
    """One that the board printed."""

    emulated_s: float
    samples_played: int
    text: str

    @property
    def fields(self) -> dict[str, str]:
        return dict(word.split("=", 1) for word in self.text.split() if "=" in word)


def live_boards() -> list[str]:
    return [name for name in board_names() if _MODELLED_CHIP in find_board(name).chips]


def play_into_board(
    board: Board, elf: Path, front_end: FrontEnd, samples: Samples, then: Sequence[str] = ()
) -> list[Line]:
    """Power the board and play the samples; then give Renode's monitor the commands in `then`.

    An invalid sample is a loose lead: it raises the lead-off pin, and the output goes to its rail.
    """
    loose = samples == INVALID
    counts = np.where(loose, 2**front_end.adc_bits - 1, front_end.counts(samples))
    seconds = _POWER_ON_S + len(samples) / SAMPLE_RATE_HZ
    commands = [
        f"$elf=@{elf.name}",
        f"$platform=@{board.name}.repl",
        "include @live.resc",
        f'attach "." {front_end.adc_channel} {front_end.ecg_lead_off_pin}',
        f'emulation RunFor "{seconds:.3f}"',
        *then,
    ]
    scripts = (path for path in (FIRMWARE / "renode").iterdir() if path.is_file())
    with renode.scratch_folder([elf, board.file(".repl"), *scripts]) as scratch:
        np.savetxt(scratch / "counts.txt", np.column_stack([counts, loose]), "%d")
        (scratch / "transcript.txt").touch()
        # The last command is reached only if all before it were.
        with renode.started([*commands, "python \"open('done', 'w')\""], scratch) as program:
            _wait_for_the_end(program, _START_LIMIT_S + _SLOWDOWN_LIMIT * seconds)
            if not (scratch / "done").exists():
                raise ShockableError("Renode did not finish the recording")
        rows = (row.split(" ", 2) for row in (scratch / "transcript.txt").read_text().splitlines())
        return [Line(int(us) / 1e6, int(played), text) for us, played, text in rows if text]


def _wait_for_the_end(program: subprocess.Popen[bytes], limit_s: float) -> None:
    assert program.stdin is not None
    try:
        program.stdin.write(b"quit\n")  # read after the commands, even if one of them fails
        program.stdin.flush()
        program.wait(limit_s)
    except BrokenPipeError:
        return
    except subprocess.TimeoutExpired:
        raise ShockableError(f"Renode did not finish in {limit_s:.0f} s") from None


class LiveDetector(Twinned):
    """`place` is a board's name, and then any settings of the front end, joined by commas."""

    def __init__(self, place: str, twin: CoreDetector) -> None:
        super().__init__(twin)
        name, *settings = place.split(",")
        self._target = f"live:{name}"
        self._board = find_board(name)
        if name not in live_boards():
            raise ShockableError(
                f"{self._target}: Renode has no model of this chip's converter: "
                f"choose {' or '.join(live_boards())}"
            )
        if twin.name != DEFAULT_METHOD:
            raise ShockableError(f"{self._target}: live mode runs {DEFAULT_METHOD} only")
        if twin.asystole_uv != ASYSTOLE_UV:
            raise ShockableError(f"{self._target}: live mode's asystole limit is {ASYSTOLE_UV} µV")
        renode.find_renode()
        if twin.mains_hz != 60 and not any(s.startswith("ECG_MAINS_HZ=") for s in settings):
            settings.append(f"ECG_MAINS_HZ={twin.mains_hz}")
        self._front_end = front_end_of(self._board, settings)
        self._elf = build_firmware(self._board, twin.model_file, settings).elf

    def monitor(
        self, blocks: Iterable[Samples], rails_uv: Rails = NO_RAILS, marks: Sequence[Span] = ()
    ) -> Results:
        """The rails are the front end's. The board prints no score and no counts. It has no pin
        for marks, so it is started afresh for each stretch between them."""
        return follow_between_marks(blocks, marks, self._follow)

    def _follow(self, blocks: Iterable[Samples]) -> tuple[Results, int]:
        samples = np.concatenate([np.empty(0, np.int16), *blocks])
        if not len(samples):
            return np.empty(0, RESULT), 0
        self._warn_of_saturation(samples)
        lines = play_into_board(self._board, self._elf, self._front_end, samples)
        if not lines:
            raise ShockableError(f"{self._target}: the board printed nothing")
        advice = [line for line in lines if "advice" in line.fields]
        rows = [self._result(line) for line in advice if line.samples_played <= len(samples)]
        return np.array(rows, RESULT), len(samples)

    def answer_strips(self, strips: Samples, rails_uv: Rails = NO_RAILS) -> Results:
        raise ShockableError(f"{self._target}: live mode only monitors; leave out --window")

    def stage_hashes(self, samples: Samples, rails_uv: Rails = NO_RAILS) -> dict[str, int]:
        raise ShockableError(
            f"{self._target}: live mode does not report its stages; use renode:{self._board.name}"
        )

    def _result(self, line: Line) -> tuple[float, ...]:
        fields = line.fields
        if "failure" in fields:
            raise ShockableError(f"{self._target}: the board failed, and printed: {line.text}")
        verdict = _ADVICE[fields["advice"]], _REASONS[fields["reason"]]
        measures = (int(fields.get(name, 0)) for name in ("rate_bpm", "amplitude_uv"))
        return line.samples_played, *verdict, np.nan, 0, 0, 0, *measures

    def _warn_of_saturation(self, samples: Samples) -> None:
        share = np.mean(self._front_end.saturates(samples) & (samples != INVALID))
        if share >= _SATURATION_WORTH_A_WARNING:
            warnings.warn(
                f"{self._target}: {share:.0%} of the samples saturate the front end at "
                f"ECG_GAIN={self._front_end.ecg_gain}",
                ShockableWarning,
                stacklevel=2,
            )
