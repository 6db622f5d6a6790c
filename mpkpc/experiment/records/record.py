"""The record of one solve: a JSON object, described in docs/records.md. Standard library only."""

import json
from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import Any, get_origin

from mpkpc.experiment.records.timing import is_in_time, overrun_seconds, rule_of_old_record
from mpkpc.io.atomic import write_text
from mpkpc.model.errors import InputError
from mpkpc.model.names import VARIANTS, require_one_of
from mpkpc.model.result import Status

FORMAT_VERSION = 4
STATISTIC_PREFIX = "stat_"

ROW_COLUMNS = (
    "status",
    "objective",
    "bound",
    "seconds",
    "mpkpc_version",
    "solver_version",
    "options",
    "time_limit",
    "instance_sha256",
    "host",
    "processor",
    "threads",
    "slurm_job_id",
    "wall_seconds",
    "cpu_seconds",
    "peak_memory_mb",
    "repeats",
    "tolerance",
    "trial",
    "solver_seed",
    "timing",
    "objective_at_limit",
    "overrun_seconds",
)


@dataclass(frozen=True)
class Record:
    """A checked result, with what was solved, how and where."""

    status: str
    objective: int
    bound: int | None
    seconds: float
    """The median of `repeats` runs."""
    repeats: int
    timing: str
    """The rule by which it was timed: see timing.py."""
    objective_at_limit: int | None
    """The best profit that was delivered in time, if any was."""
    stopped_from_outside: bool

    instance_sha256: str
    variant: str
    solver: str
    solver_version: str
    options: dict[str, Any]
    time_limit: float | None
    memory_limit_mb: float
    threads: int
    tolerance: float
    trial: int
    solver_seed: int | None

    mpkpc_version: str
    finished_at: str
    host: str
    processor: str
    slurm_job_id: str | None
    wall_seconds: float
    cpu_seconds: float
    peak_memory_mb: float

    statistics: dict[str, int | float | str]
    trace: list[list[Any]]
    """The seconds, the objective and the bound after each improvement, and at the end."""
    selected: list[int]

    def __post_init__(self) -> None:
        for entry in fields(self):
            value = getattr(self, entry.name)
            if not _has_type(value, entry.type):
                raise InputError(f"its {entry.name} cannot be {value!r}")
        require_one_of("status", self.status, list(Status))
        require_one_of("variant", self.variant, VARIANTS)
        if self.status == Status.OPTIMAL and self.bound != self.objective:
            raise InputError(f"it calls {self.objective} optimal, but its bound is {self.bound}")
        if not all(isinstance(value, int | float | str) for value in self.statistics.values()):
            raise InputError("its statistics are not all numbers or text")
        if not all(map(_is_point, self.trace)):
            raise InputError("its trace is not a list of seconds, objectives and bounds")
        # Here, so that it holds for every solver, and for the records of earlier releases as they are read.
        if (
            self.time_limit is not None
            and self.seconds > self.time_limit
            and self.status != Status.MEMORY_LIMIT
        ):
            object.__setattr__(self, "status", Status.TIME_LIMIT)

    @property
    def overrun_seconds(self) -> float:
        return overrun_seconds(self.seconds, self.time_limit)

    def row(self) -> dict[str, Any]:
        """The record's share of the CSV files: `ROW_COLUMNS`, a column per statistic, and the trace."""
        row = {column: getattr(self, column) for column in (*ROW_COLUMNS, "trace")}
        row |= {STATISTIC_PREFIX + name: value for name, value in self.statistics.items()}
        return {**row, "options": json.dumps(self.options, sort_keys=True)}


def write_record(record: Record, path: Path) -> None:
    write_text(path, json.dumps({"format_version": FORMAT_VERSION, **vars(record)}) + "\n")


def read_record(path: str | PathLike[str]) -> Record:
    try:
        stored = json.loads(Path(path).read_bytes())
        if not isinstance(stored, dict):
            raise InputError("it is not a JSON object")
        if stored["format_version"] <= FORMAT_VERSION:
            stored = _upgraded(stored)
            return Record(**{entry.name: stored[entry.name] for entry in fields(Record)})
    except OSError as error:
        raise InputError(f"cannot read the record {path}: {error.strerror}") from error
    except (KeyError, TypeError, ValueError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"the record {path} is truncated or damaged ({fault}). "
            "Delete it and run the experiment again: only that solve is repeated."
        ) from error
    raise InputError(f"the record {path} has format version {stored['format_version']}: upgrade mpkpc")


def _upgraded(stored: dict[str, Any]) -> dict[str, Any]:
    """Add the keys that later formats brought, with the values that an older record implies."""
    version = stored["format_version"]
    if version < 2:
        stored = {"repeats": 1, "tolerance": 0.0} | stored
    if version < 3:
        stored = {"trial": 1, "solver_seed": None, "statistics": {}} | stored
    if version < 4:
        # Reports were not timed, so nothing of a late solve is known to have come in time.
        seconds, objective = stored["seconds"], stored["objective"]
        stored = stored | {
            "timing": rule_of_old_record(stored["repeats"]),
            "objective_at_limit": objective if is_in_time(seconds, stored["time_limit"]) else None,
            "trace": [[seconds, objective, stored["bound"]]],
        }
    return stored


def _is_point(point: object) -> bool:
    match point:
        case [int() | float(), int(), int() | None]:
            return True
    return False


def _has_type(value: object, annotation: Any) -> bool:
    if get_origin(annotation) in (list, dict):
        return isinstance(value, get_origin(annotation))
    # Tools that rewrite JSON turn 15.0 into 15.
    return isinstance(value, annotation) or (isinstance(value, int) and isinstance(0.0, annotation))
