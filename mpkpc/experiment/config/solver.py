"""The `solvers` of a config."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, JsonValue, model_validator

from mpkpc.experiment.config import limits
from mpkpc.experiment.config.fields import (
    Amount,
    Count,
    Pattern,
    Seconds,
    Section,
    Seeds,
    SolverName,
    Tolerance,
    Values,
    shipped_or_function,
)
from mpkpc.experiment.config.values import as_text, combinations, slug
from mpkpc.plans.display import printable
from mpkpc.solvers.registry import SOLVERS


def _check_label(label: str) -> str:
    if not label.strip() or printable(label) != label:
        raise ValueError("it must be one line of text")
    return label


class Solver(Section):
    """A solver with its settings. One solver can be listed several times, under different names."""

    name: SolverName
    label: Annotated[str, Field(coerce_numbers_to_str=True), AfterValidator(_check_label)] = ""
    """An experiment fills in the name where there is none."""
    solver: Annotated[str, shipped_or_function("solver", SOLVERS)]
    options: dict[str, JsonValue] = Field(default_factory=dict)
    grid: dict[str, Values] = Field(default_factory=dict, exclude=True)
    """Empty in a validated experiment, which lists the `combinations` in its place."""
    depends_on: list[Pattern] = Field(default_factory=list)
    seeds: Seeds
    trials: Seeds = 1
    time_limit: Seconds
    memory_limit_mb: Annotated[Amount, Field(le=limits.MAX_MEGABYTES)] | None = None
    threads: Annotated[Count, Field(le=limits.MAX_THREADS)] = 1
    tolerance: Tolerance = 0.0
    max_total_items: Count | None = None
    max_total_capacity: Count | None = None

    def combinations(self) -> list[Self]:
        """A solver for each combination of the options in the grid."""
        return [self._with(options) for options in combinations(self.grid)] if self.grid else [self]

    def _with(self, options: dict[str, Any]) -> Self:
        in_name = "".join(f"-{slug(name)}-{slug(value)}" for name, value in options.items())
        in_label = ", ".join(f"{name} = {as_text(value)}" for name, value in options.items())
        changes = {
            "name": self.name + in_name,
            "label": printable(f"{self.label} ({in_label})"),
            "options": self.options | options,
            "grid": {},
        }
        return self.model_copy(update=changes)

    @model_validator(mode="after")
    def _check_grid(self) -> Self:
        if both := sorted(self.grid.keys() & self.options):
            raise ValueError(f"{both[0]} is in the grid, so it cannot also be among the options")
        return self
