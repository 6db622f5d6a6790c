"""The config of an experiment, validated. docs/experiments.md describes every key."""

import reprlib
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, JsonValue, ValidationError, ValidationInfo, field_validator, model_validator
from pydantic_core import ErrorDetails

from mpkpc.experiment.config import limits
from mpkpc.experiment.config.fields import (
    Amount,
    AmountOrZero,
    Count,
    Generator,
    Name,
    Section,
    Tolerance,
    refuse_repeats,
)
from mpkpc.experiment.config.instance_files import InstanceFile, spell_out_files
from mpkpc.experiment.config.sweep import PAPER_SWEEPS, Sweep
from mpkpc.model.errors import InputError
from mpkpc.model.names import GENERATORS, require_one_of
from mpkpc.solvers.registry import SOLVERS

# Folders of results_dir that no experiment may write its tables into.
RESERVED_NAMES = ("instances", "runs", "logs", "reference")
_MOST_MISTAKES_SHOWN = 20

Seeds = Annotated[Count, Field(le=limits.MAX_SOLVES)]
Seconds = Annotated[Amount, Field(le=limits.MAX_SECONDS)]
TableColumn = Literal[
    "optimum", "time", "solved", "profit", "gap_to_best", "gap_to_bound", "primal_integral", "paper"
]


class Solver(Section):
    """A solver with its settings. `name` labels it in tables, so one solver can have several presets."""

    name: Name
    label: str
    solver: str
    options: dict[str, JsonValue] = Field(default_factory=dict)
    depends_on: list[Annotated[str, Field(min_length=1)]] = Field(default_factory=list)
    seeds: Seeds
    trials: Seeds = 1
    time_limit: Seconds
    memory_limit_mb: Annotated[Amount, Field(le=limits.MAX_MEGABYTES)] | None = None
    threads: Annotated[Count, Field(le=limits.MAX_THREADS)] = 1
    tolerance: Tolerance = 0.0
    max_total_items: Count | None = None
    max_total_capacity: Count | None = None

    @field_validator("solver")
    @classmethod
    def _is_shipped_or_a_function(cls, solver: str) -> str:
        if ":" not in solver:
            require_one_of("solver", solver, (*SOLVERS, "FILE.py:FUNCTION", "MODULE:FUNCTION"))
        return solver


class Experiment(Section):
    """Once validated, every sweep and solver is spelled out, with the experiment's defaults filled in."""

    name: Name
    results_dir: Path = Path("results")
    seeds: Seeds = 3
    time_limit: Seconds = 60.0
    repeats: Annotated[Count, Field(le=limits.MAX_REPEATS)] = 1
    batch_seconds: AmountOrZero = 0.0
    verify: bool = False
    verify_time_limit: Seconds = 60.0
    generator: Generator = GENERATORS[0]
    sweeps: list[Sweep] = Field(default_factory=list)
    instances: list[InstanceFile] = Field(default_factory=list)
    solvers: list[Solver] = Field(min_length=1)
    table_columns: Annotated[list[TableColumn], Field(min_length=1)] | None = None

    @property
    def directory(self) -> Path:
        return self.results_dir / self.name

    @field_validator("name")
    @classmethod
    def _is_not_reserved(cls, name: str) -> str:
        if name.lower() in RESERVED_NAMES:
            raise ValueError(f"{name!r} is a folder that results_dir keeps for another use")
        return name

    @field_validator("results_dir")
    @classmethod
    def _is_usable(cls, results_dir: Path) -> Path:
        if set("{}") & set(str(results_dir)):
            raise ValueError("it cannot hold braces, which Snakemake reads as wildcards")
        if "/results/reference/" in f"{results_dir.resolve().as_posix()}/":
            raise ValueError("results/reference holds the published run, and no experiment writes there")
        return results_dir.expanduser()

    @field_validator("sweeps", "instances", "solvers", mode="before")
    @classmethod
    def _spell_out(cls, entries: object, info: ValidationInfo) -> object:
        if not isinstance(entries, list):
            return entries
        # A key that failed its own check is missing from `data`, and is reported once, there.
        defaults = {key: field.default for key, field in cls.model_fields.items()} | info.data
        if info.field_name == "instances":
            return [match for entry in entries for match in spell_out_files(entry)]
        spell_out = _spell_out_sweep if info.field_name == "sweeps" else _spell_out_solver
        return [spell_out(entry, defaults) for entry in entries]

    @model_validator(mode="after")
    def _check_lists(self) -> Self:
        if not self.sweeps and not self.instances:
            raise ValueError("there is nothing to solve: list sweeps or instances")
        refuse_repeats("table column", self.table_columns or ())
        refuse_repeats("sweep name", (sweep.name.lower() for sweep in self.sweeps))
        refuse_repeats("instance name", (instance.name for instance in self.instances))
        refuse_repeats("solver name", (solver.name for solver in self.solvers))
        return self

    @model_validator(mode="after")
    def _check_number_of_solves(self) -> Self:
        rows = sum(len(sweep.values) * len(sweep.correlations) for sweep in self.sweeps)
        files = sum(len(instance.variants) for instance in self.instances)
        solves = sum((rows * solver.seeds + files) * solver.trials for solver in self.solvers)
        if solves > limits.MAX_SOLVES:
            raise ValueError(
                f"it asks for {solves:,} solves, and the limit is {limits.MAX_SOLVES:,}: "
                "list fewer seeds, trials, values or solvers, or split it into several experiments"
            )
        return self


def validate_experiment(config: Mapping[str, Any]) -> Experiment:
    """Validate a config, with a line for each mistake."""
    try:
        limits.check_size(config)
    except InputError as error:
        raise InputError(f"the experiment's config is too large: {error}") from None
    try:
        return Experiment.model_validate(config)
    except ValidationError as error:
        lines = [_describe(mistake) for mistake in error.errors()[:_MOST_MISTAKES_SHOWN]]
        if error.error_count() > len(lines):
            lines.append(f"and {error.error_count() - len(lines)} more")
        raise InputError("\n  ".join(["the experiment's config is wrong:", *lines])) from None


def _describe(mistake: ErrorDetails) -> str:
    place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in mistake["loc"])[1:]
    if mistake["type"] == "extra_forbidden":
        sections: dict[object, type[Section]] = {
            "sweeps": Sweep,
            "instances": InstanceFile,
            "solvers": Solver,
        }
        known = list(sections.get(mistake["loc"][0], Experiment).model_fields)
        close = get_close_matches(str(mistake["loc"][-1]), known, n=1)
        advice = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
        return f"{place}: unknown key; {advice}"
    message = mistake["msg"].removeprefix("Value error, ")
    if mistake["type"] not in ("missing", "value_error", "too_long"):
        message += f", not {reprlib.repr(mistake['input'])}"
    return f"{place}: {message}" if place else message


def _spell_out_sweep(entry: object, defaults: Mapping[str, Any]) -> object:
    if isinstance(entry, str):
        require_one_of("table of the paper", entry, list(PAPER_SWEEPS))
        entry = {"name": entry, **PAPER_SWEEPS[entry]}
    return {"generator": defaults["generator"], **entry} if isinstance(entry, dict) else entry


def _spell_out_solver(entry: object, defaults: Mapping[str, Any]) -> object:
    if isinstance(entry, str):
        entry = {"name": entry}
    if not isinstance(entry, dict):
        return entry
    implied = {"solver": entry["name"], "label": entry["name"]} if "name" in entry else {}
    return {**implied, "seeds": defaults["seeds"], "time_limit": defaults["time_limit"], **entry}
