"""Ordinary budgets are proven at their optima, and an answer that is stopped anywhere is a good one."""

from random import Random

import numpy as np
import pytest

import mpkpc
from benchmarks import budgets
from mpkpc.model.names import BINARY, MULTIPLE_CHOICE
from mpkpc.solvers import pruned
from mpkpc.solvers.stopping import new_meter
from tests.solvers.pruned import shapes

pytestmark = pytest.mark.usefixtures("compiled")

OPTIMA = [
    (shapes.flagship, [0], 2_728_447_194),
    (shapes.flagship, [2], 3_787_266_614),
    (shapes.flagship, [3], 4_099_383_324),
    (shapes.discounted_flagships, [], 1_966_800_083),
    (shapes.nearly_equal, [3], 503_731_102),
    (shapes.doubling, [], 100_032_000),
    (shapes.almost_round, [0], 103_192_083),
    (shapes.almost_round, [1], 100_441_542),
    (shapes.nested_choices, [0], 327_882_100),
    (shapes.nested_choices, [1], 321_703_900),
    (shapes.nested_choices, [2], 322_130_700),
    (shapes.nested_choices, [3], 315_983_900),
    (shapes.wide_clusters, [], 95_476_656_691_657_428),
]


@pytest.mark.parametrize(("shape", "arguments", "optimum"), OPTIMA)
def test_a_shape_is_proven(shape, arguments, optimum):
    variant = MULTIPLE_CHOICE if shape is shapes.nested_choices else BINARY
    result = mpkpc.solve(shape(*arguments), variant, time_limit=300)
    assert (result.status, result.objective) == ("optimal", optimum)


def items_that_still_fit(instance, variant, selected):
    """The profitable ones that could be added to the selection."""
    periods, weights = instance.periods, instance.weights
    used = np.zeros(len(instance.capacities), np.int64)
    np.add.at(used, periods[selected], weights[selected])
    slack = (instance.capacities - used).cumsum()
    taken_periods = set() if variant == BINARY else set(periods[selected])
    others = np.setdiff1d(np.flatnonzero(instance.profits > 0), selected)
    others = [item for item in others if periods[item] not in taken_periods]
    return [item for item in others if weights[item] <= slack[periods[item] :].min()]


@pytest.mark.parametrize("seed", range(60))
def test_an_answer_stopped_anywhere_has_no_room_left(seed, monkeypatch):
    random, case = Random(seed), budgets.draw(seed)
    first_work, later_work = (int(10 ** random.uniform(0, 7)) for _ in range(2))
    monkeypatch.setattr(pruned, "WORK_WITHOUT_THREAD", first_work)
    monkeypatch.setattr(pruned, "run_stoppably", lambda run, *_: run(new_meter(later_work)))
    result = mpkpc.solve(case.instance, case.variant)  # which checks that the selection is feasible
    assert not items_that_still_fit(case.instance, case.variant, np.array(result.selected, int))
    assert result.objective <= result.bound
