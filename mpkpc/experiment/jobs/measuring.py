"""From an instance to its record: one solve, timed by the experiment's rule."""

from dataclasses import asdict
from pathlib import Path

from mpkpc.experiment.config.setup import SolverSetup
from mpkpc.experiment.records.provenance import provenance
from mpkpc.experiment.records.record import Record
from mpkpc.experiment.records.timing import is_in_time, rule_name
from mpkpc.model.instance import Instance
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
    result, usage = supervisor.solve(request, log=log)
    return Record(
        **vars(result),
        **asdict(usage),
        **provenance(),
        repeats=1,
        timing=rule_name(1),
        objective_at_limit=result.objective if is_in_time(result.seconds, setup.time_limit) else None,
        trace=[[result.seconds, result.objective, result.bound]],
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


def solver_seed(solver: str, sha256: str, trial: int) -> int:
    """A shipped solver starts from 0, as outside experiments. A user's gets one that fits any C `int`."""
    return trial - 1 if solver in SOLVERS else 1 + (int(sha256[:16], 16) + trial) % (2**31 - 2)
