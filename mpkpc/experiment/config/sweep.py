"""A sweep: the instances that one generator gives over a grid of its parameters. They make one table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from mpkpc.experiment.config.columns import is_solve_column
from mpkpc.experiment.config.families import SHIPPED_DEFAULTS, Family, family_of
from mpkpc.experiment.config.fields import (
    Correlation,
    Generator,
    Integer,
    Name,
    Pattern,
    Section,
    Value,
    Values,
    Variant,
    refuse_repeats,
)
from mpkpc.experiment.config.values import as_field, as_text, combinations, is_number
from mpkpc.model.names import BINARY, GENERATORS, MULTIPLE_CHOICE

PAPER_SIZES = [100, 200, 400, 800, 1600]
PAPER_CORRELATIONS = ["uncorrelated", "weak"]
PAPER_SWEEPS = {
    name: {"variant": variant, "grid": {"correlation": PAPER_CORRELATIONS, swept: PAPER_SIZES}}
    for name, variant, swept in [
        ("table1", BINARY, "items"),
        ("table2", BINARY, "periods"),
        ("table3", MULTIPLE_CHOICE, "items"),
        ("table4", MULTIPLE_CHOICE, "periods"),
    ]
}


@dataclass(frozen=True, eq=False)
class Cell:
    """A row of a sweep's table: all that determines a problem but the seed."""

    variant: str
    generator: str
    parameters: Mapping[str, Any]

    def in_row(self, columns: Iterable[str]) -> tuple[str, ...]:
        """The texts that runs.csv holds for its variant, its generator and these columns of parameters."""
        fields = {name: str(as_field(value)) for name, value in self.parameters.items()}
        return self.variant, str(as_field(self.generator)), *(fields.get(column, "") for column in columns)

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        texts = frozenset((name, as_text(value)) for name, value in self.parameters.items())
        return self.variant, self.generator, texts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cell) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)


def _check_parameter_name(name: str) -> str:
    if not name.isidentifier():
        raise ValueError(f"{name!r} cannot be the name of a function's parameter")
    if name == "seed":
        raise ValueError("the generator gets the seeds from 1 to `seeds`, so set that")
    if name in ("variant", "generator"):
        raise ValueError(f"a sweep has one {name}: set it beside its name, and list a sweep for each")
    if is_solve_column(name):
        raise ValueError(f"runs.csv has a column {name!r} of its own: rename the parameter")
    return name


ParameterName = Annotated[str, AfterValidator(_check_parameter_name)]


class Sweep(Section):
    """Each combination of the values in `grid` is a cell, and `parameters` are the same in all of them."""

    name: Name
    generator: Generator = GENERATORS[0]
    variant: Variant = BINARY
    grid: dict[ParameterName, Values] = Field(default_factory=dict)
    parameters: dict[ParameterName, Value] = Field(default_factory=dict)
    depends_on: list[Pattern] = Field(default_factory=list)

    @property
    def family(self) -> Family:
        return family_of(self.generator, self.depends_on)

    @property
    def axis(self) -> str | None:
        """The parameter along which plots run: the first of the grid's that is numeric and varies."""
        numeric = [name for name, values in self.grid.items() if all(map(is_number, values))]
        varying = [name for name in numeric if len(self.grid[name]) > 1]
        return next(iter([*varying, *numeric, *reversed(self.grid)]), None)

    def cells(self) -> list[Cell]:
        """The table's rows, in order."""
        return [
            Cell(self.variant, self.generator, self.family.completed(varied | self.parameters))
            for varied in combinations(self.grid)
        ]


class WrittenSweep(Sweep):
    """A sweep as a config may write it, with shorthands for entries of `grid` and of `parameters`."""

    over: ParameterName | None = None
    values: Values | None = None
    correlations: Annotated[list[Correlation], Field(min_length=1)] | None = None
    periods: Integer | None = None
    items: Integer | None = None
    weight_range: Integer | None = None
    capacity: Integer | None = None

    @classmethod
    def spell_out(cls, entry: object) -> Sweep:
        return cls.model_validate(entry)._without_shorthands()

    def _without_shorthands(self) -> Sweep:
        grid, parameters = self._swept(), self._fixed()
        refuse_repeats("parameter", (name for name, _ in grid))
        refuse_repeats("parameter", (name for name, _ in parameters))
        if both := sorted(dict(grid).keys() & dict(parameters)):
            raise ValueError(f"{both[0]} is swept, so it cannot also have a fixed value")
        if self.generator in GENERATORS and "correlation" not in dict(grid + parameters):
            grid.insert(0, ("correlation", PAPER_CORRELATIONS))
        keys = self.model_dump(include=set(Sweep.model_fields))
        return Sweep.model_validate(keys | {"grid": dict(grid), "parameters": dict(parameters)})

    def _swept(self) -> list[tuple[str, Any]]:
        shorthands = [("correlation", self.correlations), (self.over, self.values)]
        return [*((name, values) for name, values in shorthands if name and values), *self.grid.items()]

    def _fixed(self) -> list[tuple[str, Any]]:
        shorthands = self.model_dump(
            include={"periods", "items", "weight_range", "capacity"}, exclude_none=True
        )
        # An experiment.json of format 1 gives the swept parameter its default too.
        if self.over in shorthands and shorthands[self.over] == SHIPPED_DEFAULTS.get(self.over):
            del shorthands[self.over]
        return [*shorthands.items(), *self.parameters.items()]

    @model_validator(mode="after")
    def _check_keys_that_go_together(self) -> Self:
        if (self.over is None) != (self.values is None):
            raise ValueError("over and values go together")
        if self.depends_on and self.generator in GENERATORS:
            raise ValueError(f"depends_on is for a generator of your own, not for {self.generator}")
        return self
