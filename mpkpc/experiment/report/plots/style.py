"""The look that the plots share. It survives print in grey, and colour blindness."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from mpkpc.experiment.report.results import Results
from mpkpc.solvers.registry import SOLVERS, spec_of

# Okabe and Ito's colours. Markers and dashes differ as well, so that curves can be told apart in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
MARKERS = ("o", "s", "D", "P", "v", "X", "*", "<", "h", "d", "p")
DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (8, 2), (4, 1, 1, 1, 1, 1), (2, 2))
GREY = "#777777"
_MARKERS_PER_CURVE = 3
_CHARACTER_INCHES = 0.075

RC: dict[Any, Any] = {
    **sns.axes_style("whitegrid"),
    # Matplotlib ships both. The first goes with a paper's text, and embeds in a third of the time.
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 10.5,
    "axes.titlesize": 10.5,
    "axes.edgecolor": "#888888",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.6,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "legend.handlelength": 3,
    "lines.linewidth": 1.4,
    "lines.markersize": 5,
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
}


@dataclass(frozen=True)
class Look:
    """How a curve is drawn and named."""

    label: str
    colour: str
    marker: str
    dashes: tuple[float, ...] = ()
    is_faint: bool = False
    marker_size: float = 5

    def line(self, **changes: Any) -> dict[str, Any]:
        """With `changes`, as arguments of Matplotlib's `plot`."""
        line = {
            "color": self.colour,
            "marker": self.marker,
            "markersize": self.marker_size,
            "linestyle": (0, self.dashes) if self.dashes else "-",
        }
        return line | ({"lw": 0.9} if self.is_faint else {"zorder": 3}) | changes

    def handle(self) -> Line2D:
        """For a legend."""
        return Line2D([], [], **self.line())


def solver_looks(results: Results) -> dict[str, Look]:
    """A look for each preset. One preset of a registered solver gets its style, and the rest spare ones."""
    styles: dict[str, tuple[str, str]] = {}
    for preset in sorted(results.experiment.solvers, key=lambda preset: preset.name != preset.solver):
        if (own := spec_of(preset.solver).plot_style) and own not in styles.values():
            styles[preset.name] = own
    registered = {part for spec in SOLVERS.values() for part in spec.plot_style or ()}
    colours, markers = (
        cycle([part for part in parts if part not in registered] or parts) for parts in (COLOURS, MARKERS)
    )
    return {
        name: Look(label, *(styles.get(name) or (next(colours), next(markers))), dashes)
        for (name, label), dashes in zip(results.labels.items(), cycle(DASHES))
    }


def hollow_entry() -> dict[str, Line2D]:
    return {"Hollow: not all proven": Line2D([], [], ls="", marker="o", color=GREY, mfc="white")}


def draw_steps(ax: Axes, steps: pd.DataFrame, looks: Mapping[str, Look]) -> None:
    """Step functions on a logarithmic x axis. The columns of `steps` are x, the solver's name and y."""
    x, solver, y = (steps[column] for column in steps.columns)
    drawn = {name: looks[name] for name in solver.unique()}
    sns.lineplot(
        x=x,
        y=y,
        hue=solver,
        style=solver,
        palette={name: look.colour for name, look in drawn.items()},
        dashes={name: look.dashes or "" for name, look in drawn.items()},
        drawstyle="steps-post",
        estimator=None,
        sort=False,
        legend=False,
        ax=ax,
    )
    # Each curve has its markers at other places, so that curves which coincide all show.
    places = np.geomspace(x.min(), x.max(), _MARKERS_PER_CURVE * len(drawn) + 2)[1:-1]
    for index, (name, look) in enumerate(drawn.items()):
        own_places, is_own = places[index :: len(drawn)], solver == name
        heights = y[is_own].iloc[x[is_own].searchsorted(own_places, side="right") - 1]
        ax.plot(own_places, heights, **look.line(linestyle=""))


def literal(text: str) -> str:
    """Keep Matplotlib from reading text between dollar signs as a formula."""
    return text.replace("$", r"\$")


def say_empty(ax: Axes, reason: str) -> None:
    """Ticks without data would suggest a range."""
    ax.text(
        0.5,
        0.5,
        reason,
        transform=ax.transAxes,
        ha="center",
        va="center",
        color=GREY,
        backgroundcolor="white",
    )
    ax.tick_params(labelleft=False)
    ax.grid(False)


def slant_crowded_labels(ax: Axes, labels: Sequence[str]) -> None:
    """For an x axis that `labels` divide evenly."""
    if max(map(len, labels)) * _CHARACTER_INCHES > ax.bbox.width / ax.figure.dpi / len(labels):
        ax.tick_params("x", labelrotation=30, labelsize=8)
