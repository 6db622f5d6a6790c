"""The statistics that solvers gave with their answers."""

import re
from collections import Counter, defaultdict
from statistics import fmean

from mpkpc.experiment.records.record import STATISTIC_PREFIX
from mpkpc.experiment.report.estimates import spread_within
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.tables.table import ReportColumn, ReportTable, names, solver_names
from mpkpc.plans.display import printable

# The squares of larger numbers overflow a float.
_LARGEST = 1e150

Values = list[list[str]]
"""For each run, its trials' values."""


def statistics_table(results: Results) -> ReportTable:
    found = _values(results)
    numbers = [_as_numbers(values) for values in found.values()]
    means = [[fmean(trials) for trials in each] for each in numbers]
    texts = [
        None if each else _commonest(values) for each, values in zip(numbers, found.values(), strict=True)
    ]
    columns = [
        solver_names("solver", "Solver", (solver for solver, _ in found), results.labels),
        names("statistic", "Statistic", (name for _, name in found), labels_row=True),
        ReportColumn("runs", "Runs", [len(values) for values in found.values()]),
        *(
            ReportColumn(key, heading, [statistic(each) if each else None for each in means], _number)
            for key, heading, statistic in (
                ("mean", "Mean", fmean),
                ("min", "Least", min),
                ("max", "Most", max),
            )
        ),
    ]
    if results.has_trials:
        columns.append(ReportColumn("sd", "Spread of trials", [*map(spread_within, numbers)], _number))
    columns.append(
        ReportColumn("commonest", "Commonest text" if any(texts) else None, texts, _unmarked, kind="prose")
    )
    note = (
        "Over each solver's runs that gave the statistic, solved or not. runs.csv has every value."
        if found
        else "No solver gave statistics."
    )
    sections = [solver for solver, _ in found]
    warnings = results.warnings(results.runs, shows_times=False)
    return ReportTable("Solvers' statistics", columns, [note], warnings, sections)


def _values(results: Results) -> dict[tuple[str, str], Values]:
    """By solver and statistic."""
    keys = (
        [key for key in results.trials[0].row if key.startswith(STATISTIC_PREFIX)] if results.trials else []
    )
    found: dict[tuple[str, str], Values] = defaultdict(list)
    for run in sorted(results.runs, key=lambda run: results.solvers.index(run.solver)):
        for key in keys:
            if given := [trial.row[key] for trial in run.trials if trial.row[key]]:
                found[run.solver, key.removeprefix(STATISTIC_PREFIX)].append(given)
    return found


def _as_numbers(values: Values) -> list[list[float]]:
    """Nothing if any of them is text."""
    try:
        numbers = [[*map(float, trials)] for trials in values]
    except ValueError:
        return []
    return numbers if all(abs(number) < _LARGEST for trials in numbers for number in trials) else []


def _commonest(values: Values) -> str:
    return printable(Counter(text for trials in values for text in trials).most_common(1)[0][0])


def _unmarked(text: str) -> str:
    """Without the apostrophes by which runs.csv marks text for spreadsheets."""
    return re.sub(r"""^'|(?<=;)'(?=[\s"]*[-=+@])""", "", text)


def _number(value: float) -> str:
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e15 else f"{value:.4g}"
