"""The test of all cells together holds whether or not the paper's rows share their random numbers."""

from math import sqrt

import numpy as np
import pytest
import yaml

from mpkpc.experiment.config.schema import validate_experiment
from mpkpc.experiment.config.shipped import find_config
from mpkpc.experiment.report import paper
from mpkpc.experiment.report.estimates import LEVEL
from mpkpc.experiment.report.joint import JointTest, joint_tests, summarise
from mpkpc.experiment.report.replication import compare_optima
from mpkpc.model.names import GENERATORS
from tests.experiment.report.made_up import PAPER, like_the_paper, make_results, solved, stopped


def simulated(correlation, seeds, count):
    """Experiments with the right generator, against papers whose 36 cells are equally correlated."""
    normal = np.random.default_rng(1).standard_normal
    theirs = sqrt(correlation) * normal((count, 1)) + sqrt(1 - correlation) * normal((count, 36))
    ours = normal((seeds, count, 36))
    errors = ours.std(axis=0, ddof=1) * sqrt(1 / paper.SEEDS + 1 / seeds)
    deviations = (ours.mean(axis=0) - theirs / sqrt(paper.SEEDS)) / errors
    return [JointTest("all", each, seeds) for each in deviations.tolist()]


@pytest.mark.slow
@pytest.mark.parametrize("seeds", [10, 100])
@pytest.mark.parametrize("correlation", [0, 0.6, 1])
def test_the_right_generator_is_seldom_rejected(correlation, seeds):
    tests = simulated(correlation, seeds, 1000)
    assert np.mean([test.rejects for test in tests]) < LEVEL
    if correlation:
        assert np.mean([test.mean_p_if_independent < LEVEL for test in tests]) > 5 * LEVEL


@pytest.mark.parametrize(
    ("deviations", "rejects"),
    [
        ([2.1] * 36, False),
        ([2.4] * 36, True),
        ([-2.4] * 36, True),
        ([3.3] + [0] * 35, False),
        ([-3.6] + [0] * 35, True),
    ],
)
def test_one_far_cell_rejects_and_so_does_a_shift_that_no_single_cell_shows(deviations, rejects):
    assert JointTest("all", deviations, 300).rejects == rejects


def rows_of(tmp_path, outcome):
    return compare_optima(make_results(tmp_path, PAPER | {"solvers": ["dp"]}, outcome))[GENERATORS[0]]


def test_a_cell_that_two_tables_share_counts_once_and_a_censored_one_not_at_all(tmp_path):
    def outcome(cell, seed, solver):
        return (
            stopped()
            if (cell.variant, cell.parameters["items"], seed) == ("binary", 1600, 1)
            else like_the_paper(cell, seed, solver)
        )

    tests = joint_tests(rows_of(tmp_path, outcome))
    assert [(test.group, len(test.deviations)) for test in tests] == [
        ("all", 34),
        ("binary", 16),
        ("multiple-choice", 18),
    ]


def test_a_deviation_is_in_standard_errors_and_finite_without_spread(tmp_path):
    def outcome(cell, seed, solver):
        return solved(10_000 + (100 * (seed % 2) if cell.variant == "binary" else 0))

    rows = rows_of(tmp_path, outcome)
    error = np.std([0, 100] * 5, ddof=1) * sqrt(2 / 10)
    assert rows[5].deviation == pytest.approx((10_050 - 9216.9) / error)
    assert rows[24].deviation == pytest.approx(4.094 * 100 / 0.99, rel=1e-3)  # the paper has 9900
    assert "the 36 distinct cells reject this generator" in summarise(rows)


def test_the_shipped_experiment_has_every_cell_with_both_generators():
    experiment = validate_experiment(yaml.safe_load(find_config("generators").read_text(encoding="utf-8")))
    cells = {cell for sweep in experiment.sweeps for cell in sweep.cells()}
    assert len(cells) == 2 * 36
    assert all(map(paper.is_published, cells))
