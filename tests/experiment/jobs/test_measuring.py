"""Every solver is timed by one rule, and only what it delivers in time counts at the limit."""

from types import SimpleNamespace

import pytest

from mpkpc import Result, Status, generate
from mpkpc.experiment.config.setup import SolverSetup
from mpkpc.experiment.jobs.measuring import measure
from mpkpc.experiment.records.record import read_record, write_record
from mpkpc.runner.isolation.supervisor import Supervisor
from mpkpc.runner.isolation.watch import Run
from mpkpc.runner.progress import Point
from tests.runner.isolation.unruly import INSTANCE, named


def run_of(status, seconds, trace=()):
    result = Result(Status(status), 24, 24, [1, 2], seconds)
    return Run(result, {}, [Point(*point, None) for point in trace], 1.0, 1.0, 100.0, False, False)


def record_of(runs, solver="pruned", **settings):
    def next_run(request, log=None):
        return runs.pop(0)

    supervisor = SimpleNamespace(solve=next_run, repeat=next_run)
    return measure(supervisor, INSTANCE, "ab", "binary", SolverSetup("name", solver, **settings), None)


def measured(instance, solver, log=None, **settings):
    with Supervisor() as supervisor:
        return measure(supervisor, instance, "ab", "binary", SolverSetup("name", solver, **settings), log)


@pytest.mark.parametrize("solver", ["pruned", "highs", named("answers")], ids=["pruned", "highs", "own"])
@pytest.mark.parametrize(
    ("asked", "status", "first", "expected"),
    [
        (1, "optimal", 0.5, ("first solve", 1, 0.5)),
        (3, "optimal", 0.5, ("median of 3 solves", 3, 0.2)),
        (3, "feasible", 0.05, ("median of 3 solves", 3, 0.1)),
        (2, "optimal", 0.5, ("median of 2 solves", 2, 0.5)),
        (3, "optimal", 1.0, ("median of 3 solves", 1, 1.0)),
        (3, "time_limit", 0.5, ("median of 3 solves", 1, 0.5)),
    ],
)
def test_all_solvers_are_repeated_alike(solver, asked, status, first, expected):
    record = record_of([run_of(status, seconds) for seconds in (first, 0.1, 0.2)], solver, repeats=asked)
    assert (record.timing, record.repeats, record.seconds) == expected


def test_a_late_solve_is_not_repeated():
    assert record_of([run_of("optimal", 0.5)], time_limit=0.2, repeats=3).repeats == 1


@pytest.mark.parametrize(
    ("time_limit", "at_limit", "overrun"),
    [(0.5, None, 10.5), (1, 5, 10), (10, 20, 1), (10.9, 24, 0), (None, 24, 0)],
)
def test_late_work_earns_nothing(time_limit, at_limit, overrun):
    record = record_of([run_of("optimal", 11, [(1.06, 5), (10.24, 20), (11, 24)])], time_limit=time_limit)
    assert (record.objective, record.objective_at_limit, record.overrun_seconds) == (24, at_limit, overrun)


@pytest.mark.slow
def test_a_real_solvers_late_answer_is_kept_but_does_not_count():
    record = measured(INSTANCE, named("reports_as_told"), time_limit=1, options={"steps": [[0], 1.1, [2]]})
    assert (record.status, record.objective_at_limit) == ("time_limit", 5)
    assert record.overrun_seconds >= 0.1


@pytest.mark.slow
@pytest.mark.parametrize("repeats", [1, 3])
def test_a_users_function_is_called_as_often_as_the_config_asks(tmp_path, repeats):
    measured(INSTANCE, named("answers"), tmp_path / "log", repeats=repeats)
    assert (tmp_path / "log").read_text() == "a line for the log\n" * repeats


@pytest.mark.slow
def test_highs_leaves_a_trace_that_is_stored(tmp_path):
    record = measured(generate("weak", periods=12, items=12), "highs")
    seconds, objectives, bounds = map(list, zip(*record.trace, strict=True))
    assert (seconds, objectives, bounds) == (sorted(seconds), sorted(objectives), sorted(bounds)[::-1])
    assert min(len(set(objectives)), len(set(bounds))) > 2
    assert record.trace[-1] == [record.seconds, record.objective, record.objective]
    write_record(record, tmp_path / "record.json")
    assert read_record(tmp_path / "record.json") == record
