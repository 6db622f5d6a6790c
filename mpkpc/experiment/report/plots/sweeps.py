"""A sweep's time, gap and optimum along its axis, with a panel for each setting of its further factors."""

from collections.abc import Callable, Collection, Iterator, Sequence
from math import log10
from statistics import fmean
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mpkpc.experiment.config.sweep import Cell, Sweep
from mpkpc.experiment.config.values import is_number
from mpkpc.experiment.report import paper, text
from mpkpc.experiment.report.captions import MOST_PANELS
from mpkpc.experiment.report.estimates import CLOCK_RESOLUTION
from mpkpc.experiment.report.growth import series_of
from mpkpc.experiment.report.plots import scales, style
from mpkpc.experiment.report.plots.figure import add_legend, panels
from mpkpc.experiment.report.results import Results

_OPTIMUM = style.Look("Mean optimum", style.COLOURS[0], "o")
_PAPERS_OPTIMUM = style.Look("The paper", "black", "+", style.DASHES[2], is_faint=True, marker_size=11)
_PAPERS_DP = style.Look("The paper's DP", style.GREY, "x", style.DASHES[1], is_faint=True)
_PAPERS_CPLEX = style.Look("The paper's CPLEX", style.GREY, "^", style.DASHES[3], is_faint=True)
# More bands would blur into one, so ranges become bars, and the curves are shifted apart.
_MOST_BANDS = 4
_SHIFT, _ALL_SHIFTS = 0.025, 0.11  # shares of a panel's width
_LABEL_SPACING = 11  # points between the times written beside a panel


class Point(NamedTuple):
    """What one curve shows of one cell."""

    look: style.Look
    mean: float
    low: float
    high: float
    is_hollow: bool = False
    is_lower_bound: bool = False
    end_label: str = ""
    """Written beside the panel if the point is at the end of the axis."""


def time_figure(results: Results, sweep: Sweep) -> Figure:
    looks = style.solver_looks(results)

    def points(cell: Cell) -> Iterator[Point]:
        for solver, look in looks.items():
            timing = results.timing(cell, solver)
            if timing.mean_seconds is not None:
                seconds = [trial.counted_seconds for run in timing.attempted for trial in run.trials]
                mean, low, high = (
                    max(value, CLOCK_RESOLUTION)
                    for value in (timing.mean_seconds, min(seconds), max(seconds))
                )
                label = text.duration(mean, lower_bound=timing.censored)
                label += text.APPROXIMATE_MARK * timing.approximate
                yield Point(look, mean, low, high, timing.unproven, timing.censored, label)
        if row := paper.figures(sweep, cell):
            yield _single(_PAPERS_DP, row.dp_seconds)
            if row.cplex_seconds:
                yield _single(_PAPERS_CPLEX, row.cplex_seconds, is_hollow=row.cplex_solved < paper.SEEDS)

    return _figure(sweep, points, "Time", scales.time_scale, "No run gave a time")


def gap_figure(results: Results, sweep: Sweep) -> Figure:
    looks = style.solver_looks(results)

    def points(cell: Cell) -> Iterator[Point]:
        for solver, look in looks.items():
            if gaps := results.gaps_to_best(results.timing(cell, solver).attempted):
                yield Point(look, fmean(gaps), min(gaps), max(gaps))

    return _figure(sweep, points, "Gap to best", scales.gap_scale, "No profit to compare with")


def optimum_figure(results: Results, sweep: Sweep) -> Figure:
    def points(cell: Cell) -> Iterator[Point]:
        optima = results.optima(cell)
        if values := [*map(float, optima.values)]:
            yield Point(_OPTIMUM, fmean(values), min(values), max(values), is_hollow=optima.unproven > 0)
        if row := paper.figures(sweep, cell):
            yield _single(_PAPERS_OPTIMUM, row.optimum)

    return _figure(sweep, points, "Optimum", scales.profit_scale, "No optimum was proven")


def _single(look: style.Look, value: float, *, is_hollow: bool = False) -> Point:
    return Point(look, value, value, value, is_hollow)


def _figure(
    sweep: Sweep,
    points_of: Callable[[Cell], Iterator[Point]],
    quantity: str,
    set_scale: Callable[[Axes, Collection[float]], None],
    if_empty: str,
) -> Figure:
    series = series_of(sweep)[:MOST_PANELS]
    further = text.further_factors(sweep)
    figure, axes = panels(
        [one.setting for one in series], columns=len(sweep.grid[further[-1]]) if further else 1
    )
    places = _set_x_axis(axes, sweep, series[0].cells)
    frame = pd.DataFrame(
        [
            (panel, place, *point)
            for panel, one in enumerate(series)
            for place, cell in zip(places, one.cells, strict=True)
            for point in points_of(cell)
        ],
        columns=["panel", "place", *Point._fields],
    )
    if not frame.empty:
        set_scale(axes[0], [*frame.low, *frame.high])
    for panel, ax in enumerate(axes):
        own = frame[frame.panel == panel].sort_values("place", kind="stable")
        if own.empty:
            style.say_empty(ax, if_empty)
        else:
            _draw(ax, own, are_joined=_is_numeric(sweep))
            _label_ends(ax, own[(own.place == max(places)) & (own.end_label != "")])
        ax.set_ylabel(quantity)

    looks = sorted(dict.fromkeys(frame.look), key=lambda look: look.is_faint)
    entries = {look.label: look.handle() for look in looks}
    add_legend(figure, entries | (style.hollow_entry() if frame.is_hollow.any() else {}))
    return figure


def _is_numeric(sweep: Sweep) -> bool:
    return sweep.axis is not None and all(map(is_number, sweep.grid[sweep.axis]))


def _set_x_axis(axes: Sequence[Axes], sweep: Sweep, cells: Sequence[Cell]) -> list[float]:
    """Return the place of each of a series' cells. Values that are no numbers stand side by side."""
    key = sweep.axis
    if key and _is_numeric(sweep):
        values: list[Any] = sweep.grid[key]
        places = [*map(float, values)]
        scales.factor_scale(axes[0], places)
    else:
        places = [*map(float, range(len(cells)))]
        labels = [style.literal(text.parameter_value(cell, key)) if key else "" for cell in cells]
        axes[0].set_xlim(-0.5, len(cells) - 0.5)
        scales.set_ticks(axes[0].xaxis, places, labels)
        for ax in axes:
            style.slant_crowded_labels(ax, labels)
    for ax in axes:
        ax.set_xlabel(text.parameter_name(sweep.generator, key) if key else "")
    return places


def _draw(ax: Axes, points: pd.DataFrame, *, are_joined: bool) -> None:
    curves = [(own.look.iloc[0], own) for _, own in points.groupby("look", sort=False)]
    ours = points[[not look.is_faint for look in points.look]]
    has_bands = are_joined and ours.look.nunique() <= _MOST_BANDS
    would_hide_each_other = not has_bands or ours.duplicated(["place", "mean"]).any()
    step = min(_SHIFT, _ALL_SHIFTS / len(curves)) if would_hide_each_other else 0
    for index, (look, unshifted) in enumerate(curves):
        own = unshifted.assign(place=_shifted(ax, unshifted.place, step * (index - (len(curves) - 1) / 2)))
        if has_bands and len(own) > 1:
            ax.fill_between(own.place, own.low, own.high, color=look.colour, alpha=0.15, lw=0)
        else:
            ax.vlines(own.place, own.low, own.high, color=look.colour, alpha=0.4, lw=2)
        ax.plot(own.place, own["mean"], **look.line() if are_joined else look.line(linestyle=""))
        if not (hollow := own[own.is_hollow]).empty:
            ax.plot(hollow.place, hollow["mean"], **look.line(linestyle="", mfc="white"))
        arrow = {"arrowstyle": "<|-", "color": look.colour, "shrinkA": 0, "shrinkB": 4, "mutation_scale": 7}
        for point in own.loc[own.is_lower_bound, ["place", "mean"]].to_numpy():
            ax.annotate("", tuple(point), (0, 13), textcoords="offset points", arrowprops=arrow)


def _shifted(ax: Axes, places: pd.Series, share: float) -> Collection[float]:
    """Moved sideways by `share` of the panel's width."""
    if not share:
        return places
    scale = ax.xaxis.get_transform()
    left, right = scale.transform(ax.get_xlim())
    return [*scale.inverted().transform(scale.transform(places.to_numpy()) + share * (right - left))]


def _label_ends(ax: Axes, ends: pd.DataFrame) -> None:
    """Write each end's label beside the panel, pushed apart where they would touch. Too many get none."""
    spacing = _LABEL_SPACING / 72 * ax.figure.dpi / ax.bbox.height
    if ends.empty or len(ends) * spacing > 1 / 2:
        return
    ends = ends.sort_values("mean")
    low, high = ax.get_ylim()
    heights = [log10(mean / low) / log10(high / low) for mean in ends["mean"]]
    for index in range(1, len(heights)):
        heights[index] = max(heights[index], heights[index - 1] + spacing)
    for index in range(len(heights)):  # and back down, where that went past the top
        heights[index] = min(heights[index], 1 - spacing * (len(heights) - 1 - index))
    for label, look, height in zip(ends.end_label, ends.look, heights, strict=True):
        ax.text(1, height, label, transform=ax.transAxes, color=look.colour, size=9, va="center")
