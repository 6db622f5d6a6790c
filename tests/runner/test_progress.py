"""What becomes of a solver's reports: its best answer, its trace, and the time that they cost."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from mpkpc import SolverError, Status
from mpkpc.model.outcome import Outcome
from mpkpc.runner import own, reporting
from mpkpc.runner.progress import Progress
from mpkpc.solvers import contract
from tests.runner.isolation.unruly import INSTANCE


def after(*reports):
    progress = Progress(INSTANCE, "binary")
    for seconds, selected, bound in reports:
        progress.add(Outcome(Status.TIME_LIMIT, selected, bound), seconds)
    return progress


def test_a_trace_holds_the_improvements_and_the_end():
    progress = after((1, [0], None), (2, [1], 28), (3, [0], 29), (4, [2], None), (5, [2], 25), (6, [], 25))
    assert progress.trace(7) == [(1, 5, None), (2, 5, 28), (4, 20, 28), (5, 20, 25), (7, 20, 25)]
    assert (progress.best.selected, progress.best.bound) == ([2], 25)


def test_a_bound_that_a_later_selection_refutes_is_left_out():
    progress = after((1, [0], 29), (2, [0], 21), (3, [1, 2], None), (4, [2], 26))
    assert progress.trace(4) == [(1, 5, 29), (3, 24, 29), (4, 24, 26)]
    assert after((1, [0], 21), (2, [1, 2], None)).best.bound is None


def test_nothing_delivered_is_an_empty_trace():
    assert after().trace(5) == []


def test_an_answer_to_sigterm_counts_from_the_stop():
    assert after((1, [0], None), (6, [2], None)).trace(5) == [(1, 5, None), (5, 20, None)]


def test_a_better_report_replaces_a_heuristics_answer_and_refutes_a_proof():
    result = after((1, [1, 2], None)).finish(Outcome(Status.FEASIBLE, [2]), 2)
    assert (result.status, result.selected, result.seconds) == ("feasible", [1, 2], 2)
    with pytest.raises(SolverError, match="bound 20 is under its own selection's profit 24"):
        after((1, [1, 2], None)).finish(Outcome(Status.OPTIMAL, [2]), 2)


@pytest.fixture
def clock(monkeypatch):
    now = SimpleNamespace(seconds=1.0, perf_counter=lambda: now.seconds)
    monkeypatch.setattr(contract, "time", now)
    monkeypatch.setattr(reporting, "time", now)
    return now


@pytest.mark.parametrize(("has_other_workers", "times"), [(False, [1, 2, 3]), (True, [1, 102, 203])])
def test_a_report_is_off_the_clock_unless_the_solver_works_on(clock, monkeypatch, has_other_workers, times):
    """Finding a selection takes 1 s, in a generator, and passing it on takes 100 s."""

    def found():
        clock.seconds += 1
        yield 2

    def solver(task):
        task.report(found())
        task.report(selected=found())
        return {"status": "feasible", "selected": found()}

    def slow_report(outcome):
        seen.append(limits.seconds_used())
        clock.seconds += 100

    monkeypatch.setattr(reporting, "_has_other_workers", lambda: has_other_workers)
    monkeypatch.setattr(own, "load_function", lambda name: solver)
    seen, limits = [], contract.Limits(0, started=clock.seconds)
    limits.report = reporting.uncharged(slow_report, limits)
    own.load("any", {}, 1)(INSTANCE, "binary", limits)
    assert [*seen, limits.seconds_used()] == times


@pytest.mark.skipif(not hasattr(os, "waitid"), reason="it needs waitid")
def test_a_program_of_the_solvers_counts_as_a_worker():
    script = (
        "import subprocess; from mpkpc.runner.reporting import _has_other_workers as has\n"
        "before = has()\n"
        "with subprocess.Popen('cat', stdin=subprocess.PIPE): print(before, has())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False True\n"
