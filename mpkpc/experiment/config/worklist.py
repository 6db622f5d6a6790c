"""The instances and solves that an experiment needs, and where each is stored."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from pathlib import Path

from mpkpc.experiment.config.file_catalogue import FileCatalogue
from mpkpc.experiment.config.schema import Experiment
from mpkpc.experiment.config.setup import SolverSetup
from mpkpc.experiment.config.solver import Solver
from mpkpc.experiment.config.sources import Generated, Size, Source
from mpkpc.experiment.config.spellings import keys_to_try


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

    def __init__(self, experiment: Experiment, keep: bool = False) -> None:
        """Planning reads users' files. With `keep` it stores what it read; without, it writes nothing."""
        self.experiment = experiment
        self.setups = {solver.name: _setup(solver, experiment.repeats) for solver in experiment.solvers}
        self._keys_to_try = keys_to_try(self.setups.values(), experiment.results_dir / "runs")
        self._true_sizes: dict[str, Size] = {}
        self.solves = [
            self._solve(source, variant, self.setups[solver.name], trial)
            for source, variant, seed in _problems(experiment, keep)
            for solver in experiment.solvers
            if seed <= solver.seeds and self._is_small_enough(source, solver)
            for trial in range(1, solver.trials + 1)
        ]
        self.sources = {solve.source.id: solve.source for solve in self.solves}
        self.by_record = {solve.record: solve for solve in self.solves}

    def instance_path(self, instance: str) -> Path:
        return self.experiment.results_dir / f"instances/{instance}.parquet"

    def _solve(self, source: Source, variant: str, setup: SolverSetup, trial: int) -> Solve:
        def place(key: str) -> Path:
            # The first trial is the solve without trials, so that adding some keeps its record.
            folder = key if trial == 1 else f"{key}-trial{trial}"
            return self.experiment.results_dir / f"runs/{folder}/{variant}/{source.id}.json"

        stored = filter(Path.exists, map(place, self._keys_to_try.get(setup.name, [])))
        record = next(stored, place(setup.key))
        return Solve(source, variant, setup, self.instance_path(source.id), record, trial)

    def _is_small_enough(self, source: Source, solver: Solver) -> bool:
        if not solver.max_total_items and not solver.max_total_capacity:
            return True
        if source.id not in self._true_sizes:
            self._true_sizes[source.id] = source.true_size(self.instance_path(source.id))
        size = self._true_sizes[source.id]
        most_items, most_capacity = solver.max_total_items or inf, solver.max_total_capacity or inf
        return size.items <= most_items and size.capacity <= most_capacity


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


def _problems(experiment: Experiment, keep: bool) -> Iterator[tuple[Source, str, int]]:
    """Each (source, variant, seed) once, however many sweeps share it. A file counts as a first seed."""
    seeds = range(1, max(solver.seeds for solver in experiment.solvers) + 1)
    families = {sweep.generator: sweep.family for sweep in experiment.sweeps}
    for cell in experiment.cells():
        for seed in seeds:
            yield Generated(families[cell.generator], cell.parameters, seed), cell.variant, seed
    catalogue = FileCatalogue(experiment.results_dir, keep)
    for entry in experiment.instances:
        source = catalogue.source(entry)
        for variant in entry.variants:
            yield source, variant, 1
