"""The instances and solves that an experiment needs, and where each is stored."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from mpkpc import __version__
from mpkpc.experiment.config.schema import Experiment, Solver
from mpkpc.experiment.config.setup import SolverSetup
from mpkpc.experiment.config.sources import Generated, Imported, Source


@dataclass(frozen=True)
class Solve:
    """A row of runs.csv. Rows that differ only in their labels share a record."""

    source: Source
    variant: str
    setup: SolverSetup
    instance: Path
    record: Path
    trial: int = 1


class Worklist:
    """Paths do not depend on the experiment, so experiments with one `results_dir` share their work."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.setups = {solver.name: _setup(solver, experiment.repeats) for solver in experiment.solvers}
        self.solves = [
            self._solve(source, variant, self.setups[solver.name], trial)
            for source, variant, seed in _problems(experiment)
            for solver in experiment.solvers
            if seed <= solver.seeds and _is_small_enough(source, solver)
            for trial in range(1, solver.trials + 1)
        ]
        self.sources = {solve.source.id: solve.source for solve in self.solves}
        self.by_record = {solve.record: solve for solve in self.solves}

    def instance_path(self, instance: str) -> Path:
        return self.experiment.results_dir / f"instances/{instance}.parquet"

    def record_path(self, setup: str, variant: str, instance: str) -> Path:
        return self.experiment.results_dir / f"runs/{setup}/{variant}/{instance}.json"

    def fingerprint(self) -> str:
        """Changes whenever runs.csv or a report must be made anew although no record is newer than it."""
        parts = [__version__, self.experiment.model_dump_json(), *map(str, self.by_record)]
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]

    def _solve(self, source: Source, variant: str, setup: SolverSetup, trial: int) -> Solve:
        # The first trial is the solve without trials, so that adding some keeps its record.
        record = self.record_path(
            setup.key if trial == 1 else f"{setup.key}-trial{trial}", variant, source.id
        )
        return Solve(source, variant, setup, self.instance_path(source.id), record, trial)


def _setup(solver: Solver, repeats: int) -> SolverSetup:
    setup = SolverSetup(
        solver.name,
        solver.solver,
        solver.options,
        solver.time_limit,
        solver.memory_limit_mb,
        solver.threads,
        solver.tolerance,
        solver.depends_on,
        solver.label,
        repeats,
    )
    setup.check()
    return setup


def _problems(experiment: Experiment) -> Iterator[tuple[Source, str, int]]:
    """Each (source, variant, seed) once, however many sweeps share it. A file counts as a first seed."""
    seeds = range(1, max(solver.seeds for solver in experiment.solvers) + 1)
    for cell in dict.fromkeys(cell for sweep in experiment.sweeps for cell in sweep.cells()):
        for seed in seeds:
            yield Generated(cell.recipe(seed)), cell.variant, seed
    for entry in experiment.instances:
        source = Imported(entry)
        for variant in entry.variants:
            yield source, variant, 1


def _is_small_enough(source: Source, solver: Solver) -> bool:
    # The size is asked for only under a limit: to know a file's size, one must read it.
    if solver.max_total_items and source.size.items > solver.max_total_items:
        return False
    return not (solver.max_total_capacity and source.size.capacity > solver.max_total_capacity)
