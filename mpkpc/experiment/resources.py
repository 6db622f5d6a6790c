"""What a job asks a cluster for. benchmarks/job_resources.py compares these estimates with real records."""

import math

from mpkpc.experiment.plan import Solve
from mpkpc.experiment.sources import Generated, Size, Source
from mpkpc.isolation import grace_seconds
from mpkpc.names import CUMULATIVE

# A SLURM job also holds two Snakemake processes, and may have to compile for its node's processor.
_BASE_MB = 1000
_BASE_SECONDS = 300

# `pruned` needs about 40 bytes an item and the generator 70. HiGHS takes 1,300 in its first seconds, and its
# search tree goes on growing.
_BYTES_PER_ITEM = {"pruned": 100, "dp": 100, "highs": 10_000}
_OWN_SOLVER_BYTES_PER_ITEM = 10_000
_BYTES_PER_NONZERO = 120
_MAKING_BYTES_PER_ITEM = 150
# More only on a retry: a node might not have it, and SLURM would then refuse the job.
_FIRST_ATTEMPT_MAX_MB = 32_000

# Slow enough for an old processor without wide vectors.
_DP_CELLS_PER_SECOND = 2e8
_PRUNED_ITEMS_PER_SECOND = 2e4


def solve_memory_mb(solve: Solve, attempt: int) -> int:
    needed = min(_solver_bytes(solve) / 2**20, solve.setup.memory_limit_mb or _FIRST_ATTEMPT_MAX_MB)
    return _grown(_BASE_MB + needed, attempt)


def solve_minutes(solve: Solve, attempt: int) -> int:
    """A retry can always reach the time limit, so a wrong guess delays a result but cannot lose it."""
    seconds = expected_seconds(solve) if attempt == 1 else _longest_seconds(solve)
    return math.ceil((attempt * _BASE_SECONDS + seconds) / 60)


def instance_memory_mb(source: Source, attempt: int) -> int:
    return _grown(_BASE_MB + _MAKING_BYTES_PER_ITEM * source.size.items / 2**20, attempt)


def expected_seconds(solve: Solve) -> float:
    """A generous guess, which is the time limit wherever the size says little about the time."""
    longest, source = _longest_seconds(solve), solve.source
    if solve.setup.solver == "dp":
        return min(longest, source.size.items * source.size.capacity / _DP_CELLS_PER_SECOND)
    is_easy = isinstance(source, Generated) and source.recipe.correlation in ("uncorrelated", "weak")
    if solve.setup.solver == "pruned" and is_easy:
        return min(longest, source.size.items / _PRUNED_ITEMS_PER_SECOND)
    return longest


def _longest_seconds(solve: Solve) -> float:
    limit = solve.setup.time_limit
    assert limit is not None, "an experiment always has a time limit"
    return limit + grace_seconds(limit)


def _solver_bytes(solve: Solve) -> float:
    size, solver = solve.source.size, solve.setup.solver
    needed: float = _BYTES_PER_ITEM.get(solver, _OWN_SOLVER_BYTES_PER_ITEM) * size.items
    if solver == "dp":
        needed += _dp_table_bytes(size)
    if solver == "highs" and solve.setup.options.get("model") == CUMULATIVE:
        needed += _BYTES_PER_NONZERO * size.items * size.periods / 2
    return needed


def _dp_table_bytes(size: Size) -> float:
    """Its saved rows and one recomputed block, at 8 bytes a cell."""
    return 12 * size.capacity * math.sqrt(size.items)


def _grown(megabytes: float, attempt: int) -> int:
    return math.ceil(megabytes * 2 ** (attempt - 1))
