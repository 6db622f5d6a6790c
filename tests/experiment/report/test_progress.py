"""The primal integral and the curve of progress, against ones done by hand."""

import numpy as np
import pytest

from mpkpc.experiment.report.plots.progress import mean_gaps
from tests.experiment.report.made_up import one_row, rows, solved, stopped

# With a limit of 10 s and an optimum of 100.
ANYTIME = stopped(90, seconds=10, trace=[(1, 50), (3, 80), (6, 90)])


@pytest.mark.parametrize(
    ("run", "integral"),
    [
        (ANYTIME, 1 * 1 + 2 * 0.5 + 3 * 0.2 + 4 * 0.1),
        (stopped(90, status="feasible", seconds=2), 2 * 1 + 8 * 0.1),  # its gap stays after it has ended
        (solved(100, 7, trace=[(0.5, 100), (7, 100)]), 0.5),  # the time of the proof does not count
        (stopped(100, seconds=12, objective_at_limit=50, trace=[(4, 50), (12, 100)]), 4 * 1 + 6 * 0.5),
        (stopped(100, seconds=12, objective_at_limit=""), 10),
        ([ANYTIME, solved(100, 1)], (3 + 1) / 2),
    ],
    ids=["anytime", "no trace", "proof", "late improvement", "nothing in time", "trials"],
)
def test_the_primal_integral(tmp_path, run, integral):
    results = one_row(tmp_path, mine=[run], exact=[solved(100)])
    assert float(rows(results, "quality")[0]["primal_integral"]) == pytest.approx(integral)
    assert float(rows(results, "row")[0]["mine_primal_integral"]) == pytest.approx(integral)


def test_every_solver_is_followed_to_the_longest_limit(tmp_path):
    results = one_row(tmp_path, limits={"exact": 30}, mine=[ANYTIME], exact=[solved(100)])
    assert float(rows(results, "quality")[0]["primal_integral"]) == pytest.approx(3 + 20 * 0.1)


def test_the_curve_is_the_mean_over_instances_however_many_trials_each_has(tmp_path):
    results = one_row(tmp_path, mine=[[ANYTIME] * 3, solved(7, 2)], exact=[solved(100), solved(7)])
    runs = [run for run in results.runs if run.solver == "mine"]
    assert mean_gaps(results, runs, np.array([0.5, 1, 2, 10])) == pytest.approx([1, 0.75, 0.25, 0.05])
