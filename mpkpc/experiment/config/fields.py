"""The types of value, and the base class, that the sections of a config share."""

import json
import math
import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, JsonValue

from mpkpc.experiment.config import limits
from mpkpc.experiment.config.values import as_field
from mpkpc.model.names import CORRELATIONS, GENERATORS, VARIANTS, require_one_of
from mpkpc.runner.percentages import checked_tolerance, read_tolerance

_NAME = r"^[A-Za-z0-9][A-Za-z0-9._-]*$"
_JSON_SCALAR = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?|true|false|null")


def _one_of(what: str, choices: tuple[str, ...]) -> AfterValidator:
    def check(value: str) -> str:
        require_one_of(what, value, choices)
        return value

    return AfterValidator(check)


def shipped_or_function(what: str, shipped: Collection[str]) -> AfterValidator:
    def check(value: str) -> str:
        home, _, function = value.rpartition(":")
        if value not in shipped and not (home and function.isidentifier()):
            choices = ", ".join((*shipped, "FILE.py:FUNCTION", "MODULE:FUNCTION"))
            raise ValueError(f"unknown {what} {value!r}: choose from {choices}")
        return value

    return AfterValidator(check)


def _as_meant(value: Any) -> Any:
    """YAML reads 1e-3 as text, and Snakemake does so with every value inside a `--config` list."""
    if isinstance(value, dict):
        return {key: _as_meant(part) for key, part in value.items()}
    if isinstance(value, list):
        return [_as_meant(part) for part in value]
    if isinstance(value, str) and _JSON_SCALAR.fullmatch(value):
        value = json.loads(value)
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"expected a finite number, not {value}")
    return value


def _refuse_repeated_values(values: list[Any]) -> list[Any]:
    refuse_repeats("value", map(as_field, values))
    return values


def _refuse_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(f"expected a number, not {str(value).lower()}")
    return value


def _as_tolerance(value: object) -> float:
    return read_tolerance(value, "it") if isinstance(value, str) else checked_tolerance(value, "it")


# Not strict types: Snakemake passes the numbers inside a `--config` list as text.
Integer = Annotated[int, BeforeValidator(_refuse_boolean)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_refuse_boolean)]
Amount = Annotated[float, Field(gt=0), BeforeValidator(_refuse_boolean)]
AmountOrZero = Annotated[float, Field(ge=0), BeforeValidator(_refuse_boolean)]
Tolerance = Annotated[float, BeforeValidator(_as_tolerance)]
Seeds = Annotated[Count, Field(le=limits.MAX_SOLVES)]
Seconds = Annotated[Amount, Field(le=limits.MAX_SECONDS)]
# The names of experiments and sweeps become parts of paths. A solver's does not, and grows with its grid.
Name = Annotated[str, Field(pattern=_NAME, max_length=80)]
SolverName = Annotated[str, Field(pattern=_NAME)]
Pattern = Annotated[str, Field(min_length=1)]
Variant = Annotated[str, _one_of("variant", VARIANTS)]
Correlation = Annotated[str, _one_of("correlation", CORRELATIONS)]
Generator = Annotated[str, shipped_or_function("generator", GENERATORS)]
Value = Annotated[JsonValue, AfterValidator(_as_meant)]
Values = Annotated[
    list[Value],
    Field(min_length=1, max_length=limits.MAX_GRID_VALUES),
    AfterValidator(_refuse_repeated_values),
]


class Section(BaseModel):
    """A part of a config, which refuses keys that it does not know."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def refuse_repeats(what: str, values: Iterable[Hashable]) -> None:
    for value, count in Counter(values).items():
        if count > 1:
            raise ValueError(f"the {what} {value!r} is listed {count} times")
