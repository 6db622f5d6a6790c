"""The config of an experiment, validated. docs/experiments.md describes every key."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, ValidationInfo, field_validator, model_validator

from mpkpc.experiment.config import limits
from mpkpc.experiment.config.fields import (
    AmountOrZero,
    Count,
    Generator,
    Name,
    Seconds,
    Section,
    Seeds,
    refuse_repeats,
)
from mpkpc.experiment.config.instance_files import InstanceFile, spell_out_files
from mpkpc.experiment.config.mistakes import describe_mistakes
from mpkpc.experiment.config.solver import Solver
from mpkpc.experiment.config.sweep import PAPER_SWEEPS, Cell, Sweep, WrittenSweep
from mpkpc.experiment.config.values import count_combinations
from mpkpc.experiment.config.versions import named_files
from mpkpc.model.errors import InputError
from mpkpc.model.names import GENERATORS, require_one_of

FORMAT_VERSION = 2
# Folders of results_dir that no experiment may write its tables into.
RESERVED_NAMES = ("instances", "runs", "logs", "reference")
# Validation looks at the disk only in this context, so that a stored experiment opens anywhere.
_TO_RUN = object()

TableColumn = Literal[
    "optimum", "time", "solved", "profit", "gap_to_best", "gap_to_bound", "primal_integral", "paper"
]


class Experiment(Section):
    """Once validated, every sweep and solver is spelled out, with the experiment's defaults filled in."""

    format_version: int = FORMAT_VERSION
    """Of experiment.json. Format 1 lacks this key, and writes its sweeps with the shorthands."""
    name: Name
    results_dir: Path = Path("results")
    seeds: Seeds = 3
    time_limit: Seconds = 60.0
    repeats: Annotated[Count, Field(le=limits.MAX_REPEATS)] = 1
    batch_seconds: AmountOrZero = 0.0
    verify: bool = False
    verify_time_limit: Seconds = 60.0
    generator: Generator = GENERATORS[0]
    sweeps: list[Annotated[Sweep, BeforeValidator(WrittenSweep.spell_out)]] = Field(default_factory=list)
    instances: list[InstanceFile] = Field(default_factory=list)
    solvers: list[Solver] = Field(min_length=1)
    table_columns: Annotated[list[TableColumn], Field(min_length=1)] | None = None

    @property
    def directory(self) -> Path:
        return self.results_dir / self.name

    def input_files(self) -> list[Path]:
        """The user's files that planning reads. They need not exist yet, since a rule may make them."""
        files = [file for entry in self.instances for file in entry.input_files()]
        for sweep in self.sweeps:
            files += named_files(sweep.generator, sweep.depends_on)
        for solver in self.solvers:
            files += named_files(solver.solver, solver.depends_on)
        return list(dict.fromkeys(files))

    def cells(self) -> list[Cell]:
        """Each cell once, however many sweeps share it."""
        return list(dict.fromkeys(cell for sweep in self.sweeps for cell in sweep.cells()))

    def cell_of(self, row: Mapping[str, str]) -> Cell | None:
        """The cell of a row of runs.csv, or None for a user's file. Raises KeyError if no cell fits."""
        if not row["generator"]:
            return None
        columns, cells = self._cells_by_row
        return cells[row["variant"], row["generator"], *(row[column] for column in columns)]

    @cached_property
    def _cells_by_row(self) -> tuple[list[str], dict[tuple[str, ...], Cell]]:
        cells = self.cells()
        columns = sorted({name for cell in cells for name in cell.parameters})
        return columns, {cell.in_row(columns): cell for cell in cells}

    @field_validator("format_version")
    @classmethod
    def _is_known(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise ValueError(f"{version} is newer than this release knows: upgrade mpkpc")
        return FORMAT_VERSION

    @field_validator("name")
    @classmethod
    def _is_not_reserved(cls, name: str) -> str:
        if name.lower() in RESERVED_NAMES:
            raise ValueError(f"{name!r} is a folder that results_dir keeps for another use")
        return name

    @field_validator("results_dir")
    @classmethod
    def _is_usable(cls, results_dir: Path, info: ValidationInfo) -> Path:
        if info.context is not _TO_RUN:
            return results_dir
        if set("{}") & set(str(results_dir)):
            raise ValueError("it cannot hold braces, which Snakemake reads as wildcards")
        if "/results/reference/" in f"{results_dir.resolve().as_posix()}/":
            raise ValueError("results/reference holds the published run, and no experiment writes there")
        return results_dir.expanduser()

    @field_validator("sweeps", "solvers", mode="before")
    @classmethod
    def _fill_in_defaults(cls, entries: object, info: ValidationInfo) -> object:
        if not isinstance(entries, list):
            return entries
        # A key that failed its own check is missing from `data`, and is reported once, there.
        defaults = {key: field.default for key, field in cls.model_fields.items()} | info.data
        with_defaults = _sweep_with_defaults if info.field_name == "sweeps" else _solver_with_defaults
        return [with_defaults(entry, defaults) for entry in entries]

    @field_validator("instances", mode="before")
    @classmethod
    def _list_each_instance(cls, entries: object, info: ValidationInfo) -> object:
        if not isinstance(entries, list) or info.context is not _TO_RUN:
            return entries
        return [match for entry in entries for match in spell_out_files(entry)]

    @field_validator("solvers")
    @classmethod
    def _list_each_combination(cls, solvers: list[Solver], info: ValidationInfo) -> list[Solver]:
        _refuse_too_many_solves(info.data.get("sweeps", []), info.data.get("instances", []), solvers)
        return [combination for solver in solvers for combination in solver.combinations()]

    @model_validator(mode="after")
    def _check_lists(self) -> Self:
        if not self.sweeps and not self.instances:
            raise ValueError("there is nothing to solve: list sweeps or instances")
        refuse_repeats("sweep name", (sweep.name.lower() for sweep in self.sweeps))
        refuse_repeats("instance name", (instance.name for instance in self.instances))
        refuse_repeats("solver name", (solver.name for solver in self.solvers))
        refuse_repeats("solver label", (solver.label for solver in self.solvers))
        refuse_repeats("table column", self.table_columns or ())
        return self

    @model_validator(mode="after")
    def _check_sweeps(self) -> Self:
        """Here, because only now is it known that they are small enough to expand."""
        dependencies: dict[str, set[str]] = {}
        for sweep in self.sweeps:
            if dependencies.setdefault(sweep.generator, set(sweep.depends_on)) != set(sweep.depends_on):
                raise ValueError(f"give all sweeps of {sweep.generator} the same depends_on")
            try:
                sweep.cells()
            except InputError as error:
                raise ValueError(f"the sweep {sweep.name}: {error}") from error
        return self


def validate_experiment(config: Mapping[str, Any]) -> Experiment:
    """Validate a config that is to run here, with a line for each mistake."""
    try:
        limits.check_size(config)
    except InputError as error:
        raise InputError(f"the experiment's config is too large: {error}") from None
    try:
        return Experiment.model_validate(config, context=_TO_RUN)
    except ValidationError as error:
        sections: dict[object, type[Section]] = {
            "sweeps": WrittenSweep,
            "instances": InstanceFile,
            "solvers": Solver,
        }
        raise InputError(describe_mistakes(error, Experiment, sections)) from None


def _refuse_too_many_solves(sweeps: list[Sweep], files: list[InstanceFile], solvers: list[Solver]) -> None:
    """Grids are counted by multiplication, since one may be far too large to expand."""
    cells = sum(count_combinations(sweep.grid) for sweep in sweeps)
    problems_in_files = sum(len(file.variants) for file in files)
    solves = sum(
        max(cells * solver.seeds + problems_in_files, 1) * solver.trials * count_combinations(solver.grid)
        for solver in solvers
    )
    if solves > limits.MAX_SOLVES:
        asked = f"{solves:,}" if solves < 10**18 else "over 10^18"
        raise ValueError(
            f"they are asked for {asked} solves, and the limit is {limits.MAX_SOLVES:,}: "
            "list fewer seeds, trials, values or solvers, or split the config into several experiments"
        )


def _sweep_with_defaults(entry: object, defaults: Mapping[str, Any]) -> object:
    if isinstance(entry, str):
        require_one_of("table of the paper", entry, list(PAPER_SWEEPS))
        entry = {"name": entry, **PAPER_SWEEPS[entry]}
    return {"generator": defaults["generator"], **entry} if isinstance(entry, dict) else entry


def _solver_with_defaults(entry: object, defaults: Mapping[str, Any]) -> object:
    if isinstance(entry, str):
        entry = {"name": entry}
    if not isinstance(entry, dict):
        return entry
    implied = {"solver": entry["name"], "label": entry["name"]} if "name" in entry else {}
    return {**implied, "seeds": defaults["seeds"], "time_limit": defaults["time_limit"], **entry}
