"""Gathering records into runs.csv and traces.csv."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from mpkpc.experiment.config.schema import Experiment
from mpkpc.experiment.config.worklist import Worklist
from mpkpc.experiment.records.agreement import disagreements
from mpkpc.experiment.records.cells import as_text
from mpkpc.experiment.records.latency import wait_for_files
from mpkpc.experiment.records.record import ROW_COLUMNS, STATISTIC_PREFIX
from mpkpc.experiment.records.survey import SolveState, survey
from mpkpc.io.atomic import atomic_path
from mpkpc.model.errors import InputError, SolverError
from mpkpc.plans.display import inert

_LEADING_COLUMNS = (
    *("variant", "correlation", "periods", "items", "seed", "solver"),
    *("status", "objective", "bound", "seconds", "file"),
    *("generator", "weight_range", "capacity", "instance", "profit_places"),
)
# A column keeps its place in later releases, so new ones go at the end.
_LAST_COLUMNS = ("verdict", "timing", "objective_at_limit", "overrun_seconds")
COLUMNS = (
    *_LEADING_COLUMNS,
    *(column for column in ROW_COLUMNS if column not in _LEADING_COLUMNS + _LAST_COLUMNS),
    *_LAST_COLUMNS,
)
TRACE_COLUMNS = ("solver", "instance", "variant", "trial", "seconds", "objective", "bound")


def collect(experiment: Experiment, path: Path, latency: float = 0) -> list[SolveState]:
    """Write a whole experiment's CSV files, or name every record that is missing or damaged.

    A file that another node has written may take `latency` seconds to appear.
    """
    worklist = Worklist(experiment)
    wait_for_files(worklist.by_record, latency)
    runs = survey(worklist)
    if faults := [run.cause or f"{run.solve.record} is missing" for run in runs if not run.is_finished]:
        raise InputError("\n".join(faults))
    if late := _missing_verdicts(runs):
        wait_for_files(late, latency)
        runs = survey(worklist)
    if lost := _missing_verdicts(runs):
        raise InputError(f"the verdict {lost[0]} is missing or damaged: run again with --forcerun verify")
    write_runs(runs, experiment.results_dir, path)
    return runs


def write_runs(runs: Sequence[SolveState], results_dir: Path, path: Path) -> None:
    """Write a row for each of `runs`, finished or not, and traces.csv beside it. A refuted claim raises."""
    if messages := disagreements(runs):
        raise SolverError("\n".join(messages))
    sources = dict.fromkeys(run.solve.source for run in runs)
    parameters = [column for source in sources for column in source.columns()]
    statistics = sorted({column for run in runs for column in run.row if column.startswith(STATISTIC_PREFIX)})
    columns = list(dict.fromkeys([*COLUMNS, *parameters, *statistics]))
    _write_csv(path.with_name("traces.csv"), TRACE_COLUMNS, (row for run in runs for row in _trace_rows(run)))
    _write_csv(path, columns, (_row(run, results_dir) for run in runs))


def _write_csv(path: Path, columns: Sequence[str], rows: Iterable[dict[str, Any]]) -> None:
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore", lineterminator="\n")
        writer.writerow({column: inert(column) for column in columns})
        writer.writerows(rows)


def _missing_verdicts(runs: Sequence[SolveState]) -> list[Path]:
    return [run.verdict_file for run in runs if run.verdict_file and not run.verdict]


def _row(run: SolveState, results_dir: Path) -> dict[str, Any]:
    solve = run.solve
    totals = {key: _total(run, run.row.get(key)) for key in ("objective", "bound", "objective_at_limit")}
    texts = {
        column: as_text(value)
        for column, value in run.row.items()
        if column.startswith(STATISTIC_PREFIX) and isinstance(value, str)
    }
    return {
        **solve.source.columns(),
        **_names(run),
        "file": solve.record.relative_to(results_dir).as_posix() if run.is_finished else None,
        "time_limit": solve.setup.time_limit,
        "tolerance": solve.setup.tolerance,
        "verdict": run.verdict and run.verdict.verdict,
        **run.row,
        **totals,
        **texts,
    }


def _trace_rows(run: SolveState) -> Iterator[dict[str, Any]]:
    names = _names(run)
    for seconds, objective, bound in run.row.get("trace", ()):
        yield {**names, "seconds": seconds, "objective": _total(run, objective), "bound": _total(run, bound)}


def _names(run: SolveState) -> dict[str, Any]:
    """The columns that identify a solve in both files."""
    solve = run.solve
    return {
        "solver": inert(solve.setup.name),
        "instance": inert(solve.source.name),
        "variant": solve.variant,
        "trial": solve.trial,
    }


def _total(run: SolveState, profit: int | None) -> int | None:
    """A record leaves out the profit that a table's rules fix. The CSV files include it."""
    return None if profit is None else profit + run.solve.source.profit_offset
