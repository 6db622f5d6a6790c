"""What a solve's job asks a cluster for."""

import pytest

from mpkpc.experiment.jobs.resources import default_limit_mb, solve_memory_mb, solve_minutes
from mpkpc.runner import memory
from mpkpc.runner.isolation import grace_bytes
from mpkpc.solvers.registry import SOLVERS
from tests.experiment.jobs.test_batches import shipped


@pytest.mark.parametrize("solver", ["pruned", "dp", "highs"])
def test_resources_grow_with_size_and_attempt_and_a_retry_can_reach_the_limit(solver):
    small, *_, large = ([each] for each in shipped("quick", solvers=[solver], time_limit=1800))
    assert solve_memory_mb(small, 1) < solve_memory_mb(large, 1) < solve_memory_mb(large, 2)
    assert solve_minutes(large, 1) < solve_minutes(large, 2) < solve_minutes(large, 3)
    assert solve_minutes(small, 2) > 30
    assert (solve_minutes(small, 1) > 30) == (solver == "highs")


@pytest.mark.parametrize("attempt", [1, 2, 3])
def test_every_attempt_can_reach_a_memory_limit_and_asks_for_little_more(attempt):
    alone = shipped("smoke", solvers=[{"name": "pruned", "memory_limit_mb": 16_000}])[:1]
    assert 16_000 * 1.1 + 1000 < solve_memory_mb(alone, attempt) < 22_000


@pytest.mark.parametrize("solver", ["pruned", "dp", "highs"])
def test_the_default_limit_within_a_request_is_reachable_and_no_less_than_the_estimate(solver, monkeypatch):
    for assignment in shipped("quick", solvers=[solver], seeds=1):
        requested = solve_memory_mb([assignment], 1)
        monkeypatch.setenv("SLURM_MEM_PER_NODE", str(requested))
        limit = next(memory._free_in_allocation()) // 2
        assert limit == default_limit_mb(assignment) * 2**20
        assert limit + grace_bytes(limit) + 1000 * 2**20 < requested * 2**20
        assert limit > SOLVERS[solver].expected_bytes(assignment.workload)
