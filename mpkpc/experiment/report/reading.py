"""Reading the three files that a report is made from, as any release wrote them."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from mpkpc.experiment.config.loading import read_experiment
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.trial import Step, Trial
from mpkpc.model.errors import InputError
from mpkpc.plans.display import inert

_SolveKey = tuple[str, str, str, str]


def read_results(directory: Path) -> Results:
    """From experiment.json, runs.csv and, if there is one, traces.csv."""
    experiment = read_experiment(directory / "experiment.json")
    traces = _read_traces(directory / "traces.csv")
    limits = {solver.name: solver.time_limit for solver in experiment.solvers}
    # runs.csv marks a name that a spreadsheet would run. The page and LaTeX show it as it is.
    names = {inert(file.name): file.name for file in experiment.instances}
    trials = []
    with _rows_of(directory / "runs.csv") as rows:
        for row in rows:
            trace = traces.get(_solve_key(row), [])
            row["instance"] = names.get(row["instance"], row["instance"])
            trials.append(Trial.from_row(row, limits[row["solver"]], trace))
        return Results(experiment, trials)


def _read_traces(path: Path) -> dict[_SolveKey, list[Step]]:
    traces = defaultdict(list)
    if path.exists():
        with _rows_of(path) as rows:
            for row in rows:
                if row["objective"]:
                    traces[_solve_key(row)].append(Step(float(row["seconds"]), int(row["objective"])))
    return traces


def _solve_key(row: Mapping[str, str]) -> _SolveKey:
    return row["solver"], row["instance"], row["variant"], row.get("trial") or "1"


@contextmanager
def _rows_of(path: Path) -> Iterator[Iterator[dict[str, str]]]:
    """Whatever the block cannot understand in the rows becomes an InputError that names the file."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as lines:
            yield csv.DictReader(lines, restval="")
    except KeyError as error:
        raise InputError(f"{path} does not fit the experiment: {error} is missing or unknown") from None
    except (OSError, ValueError, csv.Error) as error:
        raise InputError(f"cannot read {path}: {error}") from None
