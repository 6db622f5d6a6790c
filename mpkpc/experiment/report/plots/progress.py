"""The gap to the best known profit against time."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mpkpc.experiment.config.sweep import Sweep
from mpkpc.experiment.report import text
from mpkpc.experiment.report.captions import MOST_PANELS
from mpkpc.experiment.report.comparison import on_common_instances
from mpkpc.experiment.report.estimates import CLOCK_RESOLUTION
from mpkpc.experiment.report.plots import scales, style
from mpkpc.experiment.report.plots.figure import add_legend, panels
from mpkpc.experiment.report.progress import gap_steps
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Run

# Curves are read off at this many times, however many steps the runs have.
_SAMPLES = 300


def progress_figure(results: Results) -> Figure:
    return _figure(results, {"": results.runs}, columns=1)


def sweep_progress_figure(results: Results, sweep: Sweep) -> Figure:
    """A panel for each cell."""
    factors = text.factors(sweep)
    cells = sweep.cells()[:MOST_PANELS]
    runs = {text.describe_parameters(cell, factors): results.runs_of(cell) for cell in cells}
    return _figure(results, runs, columns=len(sweep.grid[factors[-1]]) if factors else 1)


def mean_gaps(results: Results, runs: list[Run], times: np.ndarray) -> np.ndarray:
    """At each of `times`, the mean of the runs' gaps. A run's gap is the mean of its trials'."""
    total = np.zeros(len(times))
    for run in runs:
        for trial in run.trials:
            seconds, gaps = np.transpose(gap_steps(trial, results.best[run.problem]))
            total += gaps[np.searchsorted(seconds, times, side="right") - 1] / len(run.trials)
    return total / len(runs)


def _figure(results: Results, runs_by_title: Mapping[str, list[Run]], columns: int) -> Figure:
    figure, axes = panels([*runs_by_title], columns=columns)
    times = _times(results, [run for runs in runs_by_title.values() for run in runs])
    scales.log_scale(axes[0], "x", times, are_seconds=True)
    axes[0].set_xlim(times[0], times[-1] * (times[-1] / times[0]) ** 0.02)  # a last step shows
    looks = style.solver_looks(results)
    shown: list[float] = []
    for ax, runs in zip(axes, runs_by_title.values(), strict=True):
        common = on_common_instances(results, runs)
        curves = {solver: mean_gaps(results, own, times) for solver, own in common.items() if own}
        if curves:
            frame = pd.DataFrame(curves, index=times)
            style.draw_steps(ax, frame.melt(ignore_index=False).reset_index(), looks)
            shown += [*np.unique(frame)]
        else:
            style.say_empty(ax, "No common instance")
        ax.set(xlabel="Time", ylabel="Gap to best")
    scales.gap_scale(axes[0], shown)
    add_legend(figure, {look.label: look.handle() for look in looks.values()})
    return figure


def _times(results: Results, runs: list[Run]) -> np.ndarray:
    """From before the first answer to the longest time limit, evenly spaced on a logarithmic scale."""
    steps = (gap_steps(trial, results.best[run.problem]) for run in runs for trial in run.trials)
    first = min((own[1][0] for own in steps if len(own) > 1), default=results.horizon)
    return np.geomspace(
        max(min(first / 2, results.horizon / 10), CLOCK_RESOLUTION), results.horizon, _SAMPLES
    )
