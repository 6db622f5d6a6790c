"""How the optimum and the times grow along one series of a sweep."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mpkpc.experiment.config.sweep import Cell, Sweep
from mpkpc.experiment.config.values import is_number
from mpkpc.experiment.report import paper
from mpkpc.experiment.report.estimates import Estimate, exponent
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Run
from mpkpc.experiment.report.text import describe_parameters, further_factors


@dataclass(frozen=True)
class Series:
    """The cells of a sweep that differ only along its axis."""

    sweep: Sweep
    setting: str
    """The values of the further factors, in words."""
    cells: list[Cell]

    def by_size(self) -> dict[float, Cell]:
        """The cells whose value on the axis has a logarithm, ascending."""
        axis = self.sweep.axis or ""
        sizes: list[Any] = [cell.parameters.get(axis) for cell in self.cells]
        pairs = zip(sizes, self.cells, strict=True)
        return dict(sorted((size, cell) for size, cell in pairs if is_number(size) and size > 0))


def series_of(*sweeps: Sweep) -> list[Series]:
    found = []
    for sweep in sweeps:
        by_setting, further = defaultdict(list), further_factors(sweep)
        for cell in sweep.cells():
            by_setting[describe_parameters(cell, further)].append(cell)
        found += [Series(sweep, setting, cells) for setting, cells in by_setting.items()]
    return found


@dataclass(frozen=True)
class Growth:
    """Values by size. A size with an unsolved instance is left out: the solved ones are no fair sample."""

    samples: dict[float, list[float]]
    unproven: Sequence[Run] = ()
    """The runs of the sizes that were left out."""

    @property
    def exponent(self) -> Estimate | None:
        return exponent([(size, value) for size, sample in self.samples.items() for value in sample])


def optimum_growth(results: Results, series: Series) -> Growth:
    cells = series.by_size()
    optima = {size: results.optima(cell) for size, cell in cells.items()}
    return Growth(
        {size: [*found.values] for size, found in optima.items() if found.values and not found.unproven},
        results.runs_of(*(cells[size] for size, found in optima.items() if found.unproven)),
    )


def time_growth(results: Results, series: Series, solver: str) -> Growth:
    timings = {size: results.timing(cell, solver) for size, cell in series.by_size().items()}
    return Growth(
        {
            size: [run.counted_seconds for run in timing.attempted]
            for size, timing in timings.items()
            if timing.solved and not timing.unproven
        },
        [run for timing in timings.values() if timing.unproven for run in timing.attempted],
    )


def published_growth(series: Series, figure: str) -> Growth:
    """The same fit to the paper's means of `optimum` or `dp_seconds`."""
    rows = {size: paper.figures(series.sweep, cell) for size, cell in series.by_size().items()}
    return Growth({size: [getattr(row, figure)] for size, row in rows.items() if row})
