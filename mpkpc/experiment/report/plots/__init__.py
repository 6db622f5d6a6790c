"""The report's figures."""

import multiprocessing
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from mpkpc.experiment.report import outputs, written
from mpkpc.experiment.report.captions import plot_captions
from mpkpc.experiment.report.plots import style
from mpkpc.experiment.report.plots.figure import add_warnings, save
from mpkpc.experiment.report.plots.instances import instances_figure
from mpkpc.experiment.report.plots.progress import progress_figure, sweep_progress_figure
from mpkpc.experiment.report.plots.replication import replication_figure
from mpkpc.experiment.report.plots.solvers import memory_figure, profile_figure
from mpkpc.experiment.report.plots.sweeps import gap_figure, optimum_figure, time_figure
from mpkpc.experiment.report.results import Results

_OF_A_SWEEP = {
    "time": time_figure,
    "gap": gap_figure,
    "progress": sweep_progress_figure,
    "optimum": optimum_figure,
}
_OF_THE_EXPERIMENT = {
    "instances": instances_figure,
    "replication": replication_figure,
    "progress": progress_figure,
    "profile": profile_figure,
    "memory": memory_figure,
}


def make_figure(results: Results, name: str) -> Figure:
    """One of `outputs.plot_names`. Call it, and draw the figure, under `style.RC`."""
    if name in _OF_THE_EXPERIMENT:
        return _OF_THE_EXPERIMENT[name](results)
    sweep, kind = outputs.sweep_plots(results.experiment)[name]
    return _OF_A_SWEEP[kind](results, sweep)


def write(results: Results, directory: Path, processes: int = 1) -> None:
    captions = plot_captions(results)

    def draw(names: Sequence[str]) -> None:
        for name in names:
            figure = make_figure(results, name)
            add_warnings(figure, captions[name].warnings)
            save(figure, captions[name].title, *outputs.plot_paths(directory, [name]))

    paths = outputs.plot_paths(directory, captions)
    with matplotlib.rc_context(style.RC), written.replacing(directory / "plots", paths):
        # Dealt out by kind, so that each process gets its share of the slow ones.
        _in_parallel(draw, sorted(captions, key=lambda name: name.rpartition("_")[2]), processes)


def _in_parallel(work: Callable[[Sequence[str]], None], names: list[str], processes: int) -> None:
    """By forks, which need not import the libraries again. They are safe on Linux alone."""
    count = min(processes, len(names)) if sys.platform == "linux" else 1
    own, *others = (names[start::count] for start in range(count))
    forks = [
        multiprocessing.get_context("fork").Process(target=work, args=[share], daemon=True)
        for share in others
    ]
    for fork in forks:
        fork.start()
    work(own)
    for fork, share in zip(forks, others, strict=True):
        fork.join()
        if fork.exitcode:
            work(share)  # so that its error is raised here
