"""Solvers against each other: the performance profile, and peak memory."""

import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator, PercentFormatter

from mpkpc.report.comparison import active_solvers, common_runs, performance_ratios
from mpkpc.report.plots import style
from mpkpc.report.results import Results


def plot_profile(results: Results, ax: Axes | None = None) -> Axes:
    """Dolan and Moré's profile, on the instances that every solver attempted."""
    ax = style.axes_or_new(ax)
    solvers = active_solvers(results)
    common = common_runs(results, solvers)
    ratios = {solver: performance_ratios(common, solver) for solver in solvers}
    end = 2 * max([2, *(own[-1] for own in ratios.values() if own)])
    for index, (solver, own) in enumerate(ratios.items() if common else ()):
        shares = [rank / len(common) for rank in range(len(own) + 1)]
        sns.lineplot(
            x=[1, *own, end],
            y=[*shares, shares[-1]],
            estimator=None,
            sort=False,
            drawstyle="steps-post",
            label=f"{style.literal(solver)} ({len(own)} of {len(common)} solved)",
            markevery=(0.03 + 0.15 * index / len(ratios), 0.15),  # staggered, for curves that coincide
            ax=ax,
            **style.solver_look(results.solvers, solver),
        )
    _log_x(ax, 1 / end**0.02, end, "Time as a multiple of the fastest solver's (log scale)")
    ax.set(ylim=(-0.03, 1.03), ylabel="Instances solved within that time")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    if common:
        ax.legend()
    else:
        style.say_empty(ax, "No instance was attempted by every solver")
    return ax


def plot_memory(results: Results, ax: Axes | None = None) -> Axes:
    """The quartiles and the whole range of each solver's jobs."""
    ax = style.axes_or_new(ax)
    measured = [(run.peak_memory_mb, run.solver) for run in results.runs if run.peak_memory_mb]
    if not measured:
        style.say_empty(ax, "No run has finished")
        ax.set_xticks([])
        return ax
    megabytes, solvers = map(list, zip(*measured, strict=True))
    order = active_solvers(results)
    palette = {solver: style.solver_look(results.solvers, solver)["color"] for solver in order}
    sns.boxplot(
        x=megabytes,
        y=solvers,
        hue=solvers,
        order=order,
        palette=palette,
        whis=(0, 100),
        width=0.5,
        fill=False,
        ax=ax,
    )
    ax.set_yticks(range(len(order)), [style.literal(solver) for solver in order])
    _log_x(ax, min(megabytes) / 1.5, max(megabytes) * 1.5, "Peak memory of a job, in MB (log scale)")
    return ax


def _log_x(ax: Axes, low: float, high: float, label: str) -> None:
    ax.set(xscale="log", xlim=(low, high), xlabel=label)
    ax.xaxis.set_major_locator(FixedLocator(style.log_ticks(low, high)))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: style.compact(value)))
