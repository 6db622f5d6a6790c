"""Made-up experiments for the report's tests: runs.csv and experiment.json without solving anything."""

import csv
import random
from itertools import chain

from mpkpc.experiment.config.schema import validate_experiment
from mpkpc.experiment.config.sweep import PAPER_SWEEPS
from mpkpc.experiment.config.values import as_field
from mpkpc.experiment.records.record import ROW_COLUMNS
from mpkpc.experiment.report import paper
from mpkpc.experiment.report.reading import read_results
from mpkpc.experiment.report.tables import build_tables
from mpkpc.experiment.report.tables.plain import as_csv

# The later columns are absent unless a test gives them, as in the runs.csv of an earlier release.
_LATER = ("timing", "objective_at_limit", "overrun_seconds")
COLUMNS = ["generator", "solver", "instance", "profit_places", *(c for c in ROW_COLUMNS if c not in _LATER)]
PAPER = {"sweeps": list(PAPER_SWEEPS), "seeds": 10, "time_limit": 1800, "solvers": ["dp", "highs"]}


def solved(optimum, seconds=1.0, **columns):
    return {"status": "optimal", "objective": optimum, "bound": optimum, "seconds": seconds, **columns}


def stopped(objective=0, bound="", status="time_limit", seconds=0.5, **columns):
    return {"status": status, "objective": objective, "bound": bound, "seconds": seconds, **columns}


def missing(status="pending"):
    return {"status": status, "processor": "", "peak_memory_mb": ""}


def name_of(cell, seed):
    return f"{cell.generator}{sorted(cell.parameters.items())}{seed}"


def like_the_paper(cell, seed, solver):
    """The paper's own means with a little noise; its CPLEX's unsolved instances reach the time limit."""
    figures = paper.figures(paper.sweeps(cell.generator)[0], cell)
    optimum = round(figures.optimum * random.Random(name_of(cell, seed)).gauss(1, 0.002))
    noise = random.Random(f"{name_of(cell, seed)}{solver.name}").gauss(1, 0.02)
    if solver.solver != "highs":
        return solved(optimum, figures.dp_seconds * noise)
    if seed > figures.cplex_solved or figures.cplex_seconds > solver.time_limit:
        return stopped(optimum - 5, optimum + 5)
    return solved(optimum, figures.cplex_seconds * noise)


def make_results(directory, config, outcome, own_rows=()):
    """`outcome(cell, seed, solver)` gives a run's columns, a list of them for trials, or None for no run.

    The column `trace`, a list of seconds and profits, goes to traces.csv.
    """
    experiment = validate_experiment({"name": "made-up", **config})
    rows = [
        {"variant": cell.variant, "generator": cell.generator, "instance": name_of(cell, seed), "seed": seed}
        | {name: as_field(value) for name, value in cell.parameters.items()}
        | {"solver": solver.name, "trial": trial, **columns}
        for cell in experiment.cells()
        for solver in experiment.solvers
        for seed in range(1, solver.seeds + 1)
        if (trials := outcome(cell, seed, solver))
        for trial, columns in enumerate(trials if isinstance(trials, list) else [trials], 1)
    ]
    directory.mkdir(parents=True, exist_ok=True)
    (directory / "experiment.json").write_text(experiment.model_dump_json(), encoding="utf-8")
    defaults = {"variant": "binary", "processor": "one processor", "host": "node", "peak_memory_mb": 100}
    rows = [defaults | row for row in [*rows, *own_rows]]
    steps = [
        {key: row[key] for key in ("solver", "instance", "variant", "trial")}
        | {"seconds": seconds, "objective": objective}
        for row in rows
        for seconds, objective in row.pop("trace", ())
    ]
    _write(directory / "runs.csv", COLUMNS, rows)
    if steps:
        _write(directory / "traces.csv", ["bound"], steps)
    return read_results(directory)


def _write(path, columns, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, dict.fromkeys(chain(columns, *rows)).keys())
        writer.writeheader()
        writer.writerows(rows)


def one_row(directory, *, limits=None, **runs):
    """An experiment of one cell. `runs` gives each solver's run, or list of trials, for each seed."""
    config = {
        "sweeps": [{"name": "row", "over": "items", "values": [3], "correlations": ["weak"]}],
        "solvers": [
            {
                "name": name,
                "solver": "a.py:f",
                "seeds": len(seeds),
                "time_limit": (limits or {}).get(name, 10),
            }
            for name, seeds in runs.items()
        ],
    }
    return make_results(directory, config, lambda cell, seed, solver: runs[solver.name][seed - 1])


def rows(results, table):
    """A table's CSV."""
    return list(csv.DictReader(as_csv(build_tables(results)[table]).splitlines()))


def values(row, keys):
    return [row[key] for key in keys.split()]
