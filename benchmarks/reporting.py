"""What a benchmark hands back: Markdown tables, and the targets that decide its exit status."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np


class Target(NamedTuple):
    name: str
    value: float
    needed: str
    is_met: bool


def at_least(name: str, value: float, limit: float) -> Target:
    return Target(name, value, f"at least {limit:.4g}", value >= limit)


def at_most(name: str, value: float, limit: float) -> Target:
    return Target(name, value, f"at most {limit:.4g}", value <= limit)


def none_of(name: str, faults: Sequence[str]) -> Target:
    """The target that there are no faults of a kind. Any that there are get printed."""
    if faults:
        print(f"{name}:", *(f"- {fault}" for fault in faults), "", sep="\n")
    return at_most(name, len(faults), 0)


def print_table(rows: Iterable[Mapping[str, object]]) -> None:
    """The keys of the first row are the headings."""
    if not (rows := list(rows)):
        return
    print("|", " | ".join(rows[0]), "|")
    print("|" + "---|" * len(rows[0]))
    for row in rows:
        print("|", " | ".join(map(str, row.values())), "|")
    print(flush=True)


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")


def median_and_range(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return f"{figure(median(ordered))} ({figure(ordered[0])} to {figure(ordered[-1])})"


def ratios(numerators: Iterable[float], denominators: Iterable[float]) -> list[float]:
    return [over / under for over, under in zip(numerators, denominators, strict=True)]
