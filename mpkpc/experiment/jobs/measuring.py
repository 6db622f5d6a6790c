"""From an instance to its record: one solve, timed by the experiment's rule."""

from pathlib import Path

from mpkpc.experiment.config.setup import SolverSetup
from mpkpc.experiment.records.provenance import provenance
from mpkpc.experiment.records.record import Record
from mpkpc.experiment.records.thinning import thinned
from mpkpc.experiment.records.timing import REPEATED_BELOW_SECONDS, deadline, rule_name
from mpkpc.model.instance import Instance
from mpkpc.model.result import Result, Status
from mpkpc.runner.isolation.supervisor import Supervisor
from mpkpc.runner.request import Request
from mpkpc.solvers.registry import SOLVERS


def measure(
    supervisor: Supervisor,
    instance: Instance,
    sha256: str,
    variant: str,
    setup: SolverSetup,
    log: Path | None,
    trial: int = 1,
) -> Record:
    """The solver prints to the file `log`. A crash or a wrong answer raises SolverError."""
    seed = solver_seed(setup.solver, sha256, trial)
    request = Request.checked(
        instance,
        variant,
        setup.solver,
        setup.time_limit,
        setup.memory_limit_mb,
        setup.options,
        setup.threads,
        setup.tolerance,
        seed,
    )
    runs = [first := supervisor.solve(request, log=log)]
    if _is_worth_repeating(first.result, request.seconds):
        runs += [supervisor.repeat(request) for _ in range(setup.repeats - 1)]
    median = sorted(runs, key=lambda run: run.result.seconds)[len(runs) // 2]
    in_time = [point.objective for point in median.trace if point.seconds <= deadline(setup.time_limit)]
    trace = thinned(median.trace, exact_at=[request.seconds, deadline(setup.time_limit)])
    return Record(
        **vars(median.result),
        **provenance(),
        repeats=len(runs),
        timing=rule_name(setup.repeats),
        objective_at_limit=max(in_time, default=None),
        trace=list(map(list, trace)),
        statistics=dict(median.statistics),
        stopped_from_outside=median.stopped_from_outside,
        wall_seconds=first.wall_seconds,
        cpu_seconds=first.cpu_seconds,
        peak_memory_mb=first.peak_memory_mb,
        instance_sha256=sha256,
        variant=variant,
        solver=setup.solver,
        solver_version=setup.version,
        options=request.options,
        time_limit=setup.time_limit,
        memory_limit_mb=request.memory_bytes / 2**20,
        threads=setup.threads,
        tolerance=setup.tolerance,
        trial=trial,
        solver_seed=seed,
    )


def _is_worth_repeating(result: Result, time_limit: float) -> bool:
    has_reached_a_limit = (
        result.status in (Status.TIME_LIMIT, Status.MEMORY_LIMIT) or result.seconds > time_limit
    )
    return not has_reached_a_limit and result.seconds < REPEATED_BELOW_SECONDS


def solver_seed(solver: str, sha256: str, trial: int) -> int:
    """A shipped solver starts from 0, as outside experiments. A user's gets one that fits any C `int`."""
    return trial - 1 if solver in SOLVERS else 1 + (int(sha256[:16], 16) + trial) % (2**31 - 2)
