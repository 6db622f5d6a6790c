"""The values of parameters and options: when two are the same, and how they are written."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import Any

from mpkpc.plans.display import inert

Grid = Mapping[str, Sequence[Any]]

_LONGEST_SLUG = 24


def canonical_json(value: object) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def short_hash(value: object, digits: int = 10) -> str:
    return hashlib.sha256(canonical_json(value).encode()).hexdigest()[:digits]


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def normalised(value: Any) -> Any:
    """`value` with its whole numbers as integers, so that 0 and 0.0 are written alike."""
    if isinstance(value, Mapping):
        return {key: normalised(part) for key, part in value.items()}
    if isinstance(value, list):
        return [normalised(part) for part in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**63 else value


def as_text(value: object) -> str:
    """A readable text that no other value has: JSON, without the quotes where plain text needs none."""
    if isinstance(value, str) and value.isprintable() and re.match(r"""[^\s"'[{]""", value):
        return value
    return json.dumps(normalised(value), sort_keys=True, separators=(",", ":"), ensure_ascii=False)


def as_field(value: object) -> object:
    """What runs.csv holds for a value: a number, or a text that no spreadsheet would run."""
    return normalised(value) if is_number(value) else inert(as_text(value))


def slug(value: object) -> str:
    """A short text for a name or a path. Where it loses something of the value, it ends in a hash."""
    text = as_text(value)
    safe = re.sub(r"[^A-Za-z0-9._-]+", "_", text)[:_LONGEST_SLUG]
    return text if safe == text else f"{safe.strip('_')}_{short_hash(text, 6)}"


def combinations(grid: Grid) -> Iterator[dict[str, Any]]:
    """Each choice of one value per key. The last key varies fastest."""
    for values in product(*grid.values()):
        yield dict(zip(grid, values, strict=True))


def count_combinations(grid: Grid) -> int:
    return prod(map(len, grid.values()))
