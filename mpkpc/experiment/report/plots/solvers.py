"""Solvers against each other: the performance profile, and peak memory."""

from statistics import median

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from mpkpc.experiment.report.comparison import on_common_instances, performance_ratios
from mpkpc.experiment.report.plots import scales, style
from mpkpc.experiment.report.plots.figure import add_legend, panels
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Timing
from mpkpc.experiment.report.text import successes


def profile_figure(results: Results) -> Figure:
    """Dolan and Moré's profile, on the instances that every solver attempted."""
    figure, (ax,) = panels([""])
    common = {solver: runs for solver, runs in on_common_instances(results, results.runs).items() if runs}
    ratios = performance_ratios(common)
    end = 2 * max([2, *(own[-1] for own in ratios.values() if own)])
    steps = [
        (multiple, solver, min(rank, len(own)) / len(common[solver]))
        for solver, own in ratios.items()
        for rank, multiple in enumerate([1, *own, end])
    ]
    looks = style.solver_looks(results)
    scales.log_scale(ax, "x", [1, end])
    if steps:
        style.draw_steps(ax, pd.DataFrame(steps), looks)
    else:
        style.say_empty(ax, "No instance was attempted by every solver")
    ax.set(xlim=(1 / end**0.02, end), xlabel="Time as a multiple of the fastest success")
    ax.set(ylim=(-0.03, 1.03), ylabel="Share of instances")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    entries = {
        f"{looks[solver].label}: {successes(Timing.of(runs, solver))}": looks[solver].handle()
        for solver, runs in common.items()
    }
    add_legend(figure, entries)
    return figure


def memory_figure(results: Results) -> Figure:
    """The median and the range of each solver's runs."""
    megabytes = {
        look: sizes
        for solver, look in style.solver_looks(results).items()
        if (
            sizes := [
                run.peak_memory_mb for run in results.runs if run.solver == solver and run.peak_memory_mb
            ]
        )
    }
    figure, (ax,) = panels([""], height=0.3 + 0.25 * len(results.solvers))
    scales.log_scale(ax, "x", [size for sizes in megabytes.values() for size in sizes])
    ax.set_xlabel("Peak memory (MB)")
    if not megabytes:
        style.say_empty(ax, "No run has finished")
        return figure
    for place, (look, sizes) in enumerate(megabytes.items()):
        ax.plot([min(sizes), max(sizes)], [place, place], marker="|", markersize=9, color=look.colour)
        ax.plot(median(sizes), place, **look.line())
    ax.set_ylim(len(megabytes) - 0.5, -0.5)
    ax.set_yticks(range(len(megabytes)), [style.literal(look.label) for look in megabytes])
    return figure
