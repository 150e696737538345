"""Draws the ECG with the advice over it. Memory does not grow with the recording's length."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MultipleLocator
from numpy.typing import NDArray

from shockable.analysis.advice import Analysis, Episode
from shockable.errors import ShockableError, printable
from shockable.files import StrPath, atomic_write, check_writable
from shockable.methods.detector import Advice, Reason
from shockable.records.library import warn
from shockable.records.signal import INVALID, SAMPLE_RATE_HZ, Signal

_SUFFIXES = (".png", ".svg", ".pdf")
_MOST_LEADS = 100
_MOST_LEADS_WITH_CLOSE_UPS = 4
_COLUMNS = 4000
_CLOSE_UP_LENGTH = 4 * SAMPLE_RATE_HZ
_INK = "#1b1f24"
_SHOCK_MARK = "#8c1508"
_PRESSED, _PRESSING = "#dcdce0", "#62626e"
_DELIVERED: dict[str, Any] = {"color": "#7a1fd1", "linewidth": 1.0, "marker": "D", "markersize": 8}
_DPI = 110
# Apart in lightness as well as hue, for colour-blind readers. Drawn in this order.
_COLOURS = {
    Advice.NO_SHOCK: "#dcefe2",
    Advice.NOISE: "#fbdf8e",
    Advice.ASYSTOLE: "#aabfe6",
    Advice.SHOCK: "#f2857a",
}

Millivolts = NDArray[np.float64]


@dataclass(frozen=True)
class _Trace:
    """The least and greatest value of each `step` samples, and the close-ups in full."""

    step: int
    low: Millivolts
    high: Millivolts
    close_ups: list[Millivolts]


def check_plot_path(path: StrPath) -> None:
    """Refuse a file that could not be written, before any work."""
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise ShockableError(f"{path}: not a picture's name; end it in {', '.join(_SUFFIXES)}")
    check_writable(path)


def save_plot(analyses: Sequence[Analysis] | Analysis, path: StrPath) -> None:
    """Write a PNG, SVG or PDF with a panel for each lead, and close-ups if the leads are few."""
    check_plot_path(path)
    analyses = [analyses] if isinstance(analyses, Analysis) else analyses
    if not 0 < len(analyses) <= _MOST_LEADS:
        raise ShockableError(
            f"{path}: a plot holds 1 to {_MOST_LEADS} leads, not {len(analyses)}; give fewer"
        )
    figure = _draw(analyses, path)
    with atomic_write(path) as temporary:
        figure.savefig(temporary, dpi=_DPI)


def plot_png(analyses: Sequence[Analysis]) -> bytes | None:
    """The same picture for a notebook, which shows text instead if given None."""
    if not 0 < len(analyses) <= _MOST_LEADS:
        return None
    picture = io.BytesIO()
    _draw(analyses, "the plot").savefig(picture, format="png", dpi=_DPI)
    return picture.getvalue()


def _draw(analyses: Sequence[Analysis], name: StrPath) -> Figure:
    titles = _titles(analyses, name)
    close = len(analyses) <= _MOST_LEADS_WITH_CLOSE_UPS
    height = 0.4 + len(analyses) * (4.8 if close else 1.9)
    figure = Figure(figsize=(14, height), layout="constrained")
    rows = figure.add_gridspec(
        len(analyses) * (1 + close), height_ratios=([3, 2] if close else [1]) * len(analyses)
    )
    for index, analysis in enumerate(analyses):
        signal, episodes = analysis.signal, analysis.episodes()
        examples = _longest_of_each_advice(episodes) if close else []
        starts = [_close_up_start(signal, episode) for episode in examples]
        trace = _read_trace(signal, starts)
        overview = figure.add_subplot(rows[index * (1 + close)])
        overview.set_title(titles[index], loc="left", fontweight="bold", parse_math=False)
        _draw_overview(overview, signal, episodes, trace)
        if close:
            cells = rows[2 * index + 1].subgridspec(1, len(examples))
            for cell, (episode, start) in enumerate(zip(examples, starts, strict=True)):
                start_s = signal.start_s + start / SAMPLE_RATE_HZ
                axes = figure.add_subplot(cells[cell])
                _draw_close_up(axes, episode, start_s, trace.close_ups[cell])
    _draw_legend(figure, [analysis.signal for analysis in analyses])
    return figure


def _titles(analyses: Sequence[Analysis], name: StrPath) -> list[str]:
    """Without the characters that the font lacks, for each of which matplotlib would warn."""
    known = get_font(findfont(FontProperties(weight="bold"))).get_charmap()
    titles = [
        printable(f"{a.signal.record}, lead {a.signal.lead} ({a.signal.name}): {a.method}")
        for a in analyses
    ]
    drawn = ["".join(c if ord(c) in known else "?" for c in title) for title in titles]
    if drawn != titles:
        warn(f"{name}: the font lacks some characters of a name, which are drawn as ?")
    return drawn


def _longest_of_each_advice(episodes: list[Episode]) -> list[Episode]:
    by_length = sorted(episodes, key=lambda e: (e.end_s - e.start_s, -e.start_s))
    longest = {_shade(episode): episode for episode in by_length if episode.advice in _COLOURS}
    return sorted(longest.values(), key=lambda episode: episode.start_s)


def _shade(episode: Episode) -> tuple[str, str]:
    """Its label and its colour."""
    if episode.reason == Reason.COMPRESSIONS:
        return episode.reason.label, _PRESSED
    return episode.advice.label, _COLOURS[episode.advice]


def _close_up_start(signal: Signal, episode: Episode) -> int:
    # Late in the episode, where the rhythm that drew the advice has surely begun.
    middle = (0.25 * episode.start_s + 0.75 * episode.end_s - signal.start_s) * SAMPLE_RATE_HZ
    latest = (episode.end_s - signal.start_s) * SAMPLE_RATE_HZ - _CLOSE_UP_LENGTH
    return max(0, round(min(middle - _CLOSE_UP_LENGTH // 2, latest)))


def _read_trace(signal: Signal, close_up_starts: list[int]) -> _Trace:
    step = -(-signal.length // _COLUMNS)
    low, high = np.full((2, -(-signal.length // step)), np.nan)
    close_ups = [np.full(_CLOSE_UP_LENGTH, np.nan) for _ in close_up_starts]
    position = 0
    for block in filter(len, signal.blocks()):
        millivolts = np.where(block == INVALID, np.nan, block / 1000)
        edges = np.arange(-(position % step), len(block), step).clip(0)
        columns = slice(position // step, position // step + len(edges))
        low[columns] = np.fmin(low[columns], np.fmin.reduceat(millivolts, edges))
        high[columns] = np.fmax(high[columns], np.fmax.reduceat(millivolts, edges))
        for start, close_up in zip(close_up_starts, close_ups, strict=True):
            first = max(start, position)
            stop = min(start + _CLOSE_UP_LENGTH, position + len(block))
            if first < stop:
                close_up[first - start : stop - start] = millivolts[
                    first - position : stop - position
                ]
        position += len(block)
    return _Trace(step, low, high, close_ups)


def _draw_overview(axes: Axes, signal: Signal, episodes: list[Episode], trace: _Trace) -> None:
    duration_s = signal.length / SAMPLE_RATE_HZ
    unit, unit_s = ("h", 3600) if duration_s > 2 * 3600 else ("s", 1)
    across = axes.get_xaxis_transform()
    for advice, colour in _COLOURS.items():
        spans = [
            (episode.start_s / unit_s, (episode.end_s - episode.start_s) / unit_s)
            for episode in episodes
            if episode.advice == advice and episode.reason != Reason.COMPRESSIONS
        ]
        # The outline keeps ten seconds of shock advice visible in a day of signal.
        outline = 1.0 if advice == Advice.SHOCK else 0.0
        axes.broken_barh(spans, (0, 1), transform=across, color=colour, linewidth=outline)
    shocks = [e.first_advised_s / unit_s for e in episodes if e.advice == Advice.SHOCK]
    axes.plot(shocks, [0.96] * len(shocks), "v", color=_SHOCK_MARK, transform=across, zorder=3)
    times = (signal.start_s + np.arange(len(trace.low)) * trace.step / SAMPLE_RATE_HZ) / unit_s
    axes.fill_between(times, trace.low, trace.high, color=_INK, linewidth=0.35)
    axes.set_xlim(signal.start_s / unit_s, (signal.start_s + duration_s) / unit_s)
    axes.set_ylim(*_limits(np.concatenate([trace.low, trace.high])))
    axes.set(xlabel=f"time ({unit})", ylabel="mV")
    _draw_treatment(axes, signal, unit_s)


def _draw_treatment(axes: Axes, signal: Signal, unit_s: float) -> None:
    across = axes.get_xaxis_transform()
    spans = [(start / unit_s, (stop - start) / unit_s) for start, stop in signal.compressions]
    if spans:
        axes.broken_barh(spans, (0, 1), transform=across, zorder=0.9, linewidth=0, color=_PRESSED)
        axes.broken_barh(spans, (0, 0.04), transform=across, zorder=3, linewidth=0, color=_PRESSING)
    for shock_s in signal.shocks_s:
        if 0 <= shock_s - signal.start_s <= signal.length / SAMPLE_RATE_HZ:
            axes.axvline(shock_s / unit_s, zorder=4, markevery=[0], clip_on=False, **_DELIVERED)


def _draw_close_up(axes: Axes, episode: Episode, start_s: float, millivolts: Millivolts) -> None:
    times = np.arange(_CLOSE_UP_LENGTH) / SAMPLE_RATE_HZ
    axes.plot(times, millivolts, color=_INK, linewidth=0.8)
    axes.set(xlim=(0, _CLOSE_UP_LENGTH / SAMPLE_RATE_HZ), ylim=_limits(millivolts), ylabel="mV")
    axes.set_xlabel(f"seconds after {start_s:.1f} s")
    axes.xaxis.set_major_locator(MultipleLocator(1))
    axes.xaxis.set_minor_locator(MultipleLocator(0.2))
    axes.grid(which="both", color="#e3e3e3", linewidth=0.5)
    label, colour = _shade(episode)
    box = {"facecolor": colour, "linewidth": 0, "pad": 2}
    axes.set_title(label, loc="left", fontsize="medium", bbox=box)


def _limits(millivolts: Millivolts) -> tuple[float, float]:
    """At least 1 mV high, so that a flat line's noise is not blown up to look like fibrillation."""
    valid = millivolts[~np.isnan(millivolts)]
    low, high = (float(valid.min()), float(valid.max())) if len(valid) else (0.0, 0.0)
    half = max(0.5, 0.57 * (high - low))
    return (low + high) / 2 - half, (low + high) / 2 + half


def _draw_legend(figure: Figure, signals: list[Signal]) -> None:
    patches = [Patch(color=colour, label=advice.label) for advice, colour in _COLOURS.items()]
    marker = Line2D(
        [], [], color=_SHOCK_MARK, marker="v", linestyle="", label="shock first advised"
    )
    handles: list[Artist] = [*patches, marker]
    if any(signal.compressions for signal in signals):
        handles.append(Patch(facecolor=_PRESSED, edgecolor=_PRESSING, label="compressions"))
    if any(signal.shocks_s for signal in signals):
        handles.append(Line2D([], [], label="shock delivered", **_DELIVERED))
    figure.legend(handles=handles, loc="outside upper right", ncols=len(handles), frameon=False)
    figure.supxlabel("Not a certified medical device", x=0.995, ha="right", size=8, color="grey")
