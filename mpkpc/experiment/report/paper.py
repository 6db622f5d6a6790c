"""The paper's four tables. paper_tables.csv holds the figures published in CITATION."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from mpkpc.experiment.config.sweep import PAPER_SWEEPS, Cell, Sweep
from mpkpc.model.names import GENERATORS

CITATION = (
    'Byungjun You and Takeo Yamada, "DP solution algorithms for the Multi-period Knapsack Problem with '
    'Carry-over Capacities" (in Japanese)'
)
SOURCE = f"Paper: {CITATION}."
SEEDS = 10
TIME_LIMIT = 1800
CPLEX_MEANS = (
    f"CPLEX had {TIME_LIMIT} s, and the paper does not say whether its means include unsolved instances."
)
OTHER_MACHINE = (
    "The paper timed ANSI C and CPLEX 12.2 on a 3.2 GHz Xeon X5482. With another machine and another MIP "
    "solver, compare the shapes of the times, not their sizes."
)
NOTES = (SOURCE, CPLEX_MEANS, OTHER_MACHINE)
_ROW_KEYS = ("correlation", "periods", "items")


@dataclass(frozen=True)
class Figures:
    """Means over the paper's ten instances of a row."""

    optimum: float
    dp_seconds: float
    cplex_seconds: float | None
    cplex_solved: int


@cache
def sweeps(generator: str) -> list[Sweep]:
    """The paper's tables, drawn with one of the generators."""
    return [
        Sweep.model_validate({"name": name, "generator": generator, **keys})
        for name, keys in PAPER_SWEEPS.items()
    ]


def figures(sweep: Sweep, cell: Cell) -> Figures | None:
    """What the paper gives for this cell. If two tables have it, the one along the same axis as `sweep`."""
    tables = _published().get(cell)
    return (tables.get(sweep.axis) or next(iter(tables.values()))) if tables else None


def is_published(cell: Cell) -> bool:
    return cell in _published()


@cache
def _published() -> dict[Cell, dict[str | None, Figures]]:
    lines = files(__package__).joinpath("paper_tables.csv").read_text(encoding="utf-8").splitlines()
    rows = {
        (f"table{row['table']}", *(row[key] for key in _ROW_KEYS)): Figures(
            float(row["mean_optimum"]),
            float(row["dp_seconds"]),
            float(row["cplex_seconds"]) if row["cplex_seconds"] else None,
            int(row["cplex_solved_of_10"]),
        )
        for row in csv.DictReader(lines)
    }
    published: dict[Cell, dict[str | None, Figures]] = {}
    for generator in GENERATORS:
        for sweep in sweeps(generator):
            for cell in sweep.cells():
                row = rows[sweep.name, *(str(cell.parameters[key]) for key in _ROW_KEYS)]
                published.setdefault(cell, {})[sweep.axis] = row
    return published
