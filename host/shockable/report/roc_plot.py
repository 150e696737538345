"""The ROC curves of a comparison, whole and close up, with each method's operating point."""

from itertools import cycle
from typing import Any

from matplotlib import colormaps
from matplotlib.figure import Figure

from shockable.analysis.ecg_plot import check_plot_path
from shockable.files import StrPath, atomic_write
from shockable.methods.published import SINGLE_FEATURE
from shockable.report.comparison_table import caption
from shockable.scoring.comparison import Comparison


def save_roc_plot(comparison: Comparison, path: StrPath) -> None:
    """Write a PNG, SVG or PDF. A method without a score shows as its point alone."""
    check_plot_path(path)
    figure = Figure(figsize=(13, 5.6), layout="constrained")
    figure.suptitle(caption(comparison), parse_math=False)
    views = (("Whole", (-1, 100), (0, 101)), ("Close up", *_close_up(comparison)))
    for axes, (title, across, up) in zip(figure.subplots(1, 2), views, strict=True):
        for row, shade in zip(comparison.methods, cycle(range(10))):
            minor = row.method in SINGLE_FEATURE
            style: dict[str, Any] = {
                "color": colormaps["tab10"](shade),
                "linestyle": (":" if minor else "-") if row.roc else "none",
                "linewidth": 1.2 if minor else 1.8,
            }
            if row.roc:
                axes.plot(row.roc.false_positive_rate, row.roc.sensitivity, **style)
            headline = row.figures.headline
            axes.plot(
                [headline.false_positive_rate],
                [headline.sensitivity],
                marker="^" if minor else "o",
                markeredgecolor="black",
                zorder=3,
                label=f"{row.method} (AUC {row.roc.area:.2f}%)" if row.roc else row.method,
                **style,
            )
        axes.set(title=title, xlim=across, ylim=up)
        axes.set(xlabel="False shocks, 100 − Sp (%)", ylabel="Sensitivity (%)")
        axes.grid(alpha=0.3)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center")
    with atomic_write(path) as temporary:
        figure.savefig(temporary, dpi=120)


def _close_up(comparison: Comparison) -> tuple[tuple[float, float], tuple[float, float]]:
    """Wide enough for the operating points of all but the single features."""
    points = [
        row.figures.headline for row in comparison.methods if row.method not in SINGLE_FEATURE
    ]
    widest = max([8, *(each.false_positive_rate or 0 for each in points)])
    lowest = min([85, *(each.sensitivity or 100 for each in points)])
    return (-0.1, widest + 2), (lowest - 5, 100.2)
