"""OR-Tools CP-SAT as a rival. It needs the `benchmark` extra, and cannot share a process with HiGHS."""

import numpy as np
from ortools.sat.python import cp_model

import mpkpc
from benchmarks.public_files import Case
from mpkpc.model.names import MULTIPLE_CHOICE


def best_profit(case: Case, time_limit: float) -> int:
    """The profit of the best selection that one thread finds in the carry-over model, checked in integers."""
    instance, model = case.instance, cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in instance.weights]
    carried: cp_model.LinearExprT = 0
    for period, available in enumerate(instance.capacities.cumsum().tolist()):
        offered = np.flatnonzero(instance.periods == period)
        choices = [taken[item] for item in offered]
        left = model.new_int_var(0, available, "")
        used = cp_model.LinearExpr.weighted_sum(choices, instance.weights[offered].tolist())
        model.add(used + left <= carried + int(instance.capacities[period]))
        carried = left
        if case.variant == MULTIPLE_CHOICE:
            model.add_at_most_one(choices)
    model.maximize(cp_model.LinearExpr.weighted_sum(taken, instance.profits.tolist()))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = time_limit, 1
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return 0
    selected = [item for item, flag in enumerate(taken) if solver.value(flag)]
    return mpkpc.verify(instance, selected, case.variant, time_limit=0).objective
