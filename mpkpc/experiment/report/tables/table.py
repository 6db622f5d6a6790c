"""A table of the report. It is built once, then written as CSV, Markdown, LaTeX and HTML."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, Literal

NOTHING = "\N{EN DASH}"


@dataclass(frozen=True)
class ReportColumn:
    key: str | None
    """The name in the CSV. None leaves it out there."""
    heading: str | None
    """The name for people. None keeps it to the CSV."""
    values: Sequence[Any]
    """None is an empty cell."""
    show: Callable[[Any], str] = str
    group: str = ""
    """A heading that spans neighbouring columns."""
    kind: Literal["number", "name", "prose"] = "number"
    labels_row: bool = False
    """It says which row this is, so each part of a wide table repeats it."""


def stored(key: str, values: Iterable[Any]) -> ReportColumn:
    return ReportColumn(key, None, list(values))


def names(
    key: str | None, heading: str | None, values: Iterable[str | None], labels_row: bool = False
) -> ReportColumn:
    return ReportColumn(key, heading, list(values), kind="name", labels_row=labels_row)


def solver_names(key: str, heading: str, solvers: Iterable[str], labels: Mapping[str, str]) -> ReportColumn:
    """Programs get each solver's name, and readers its label."""
    return ReportColumn(key, heading, list(solvers), labels.__getitem__, kind="name", labels_row=True)


def over_each(
    statistic: Callable[[list[float]], float], samples: Iterable[Iterable[float | None]]
) -> list[float | None]:
    """A value for each sample, from its known values. None if it has none."""
    known = ([value for value in sample if value is not None] for sample in samples)
    return [statistic(values) if values else None for values in known]


def spans(columns: Sequence[ReportColumn]) -> list[tuple[str, int]]:
    """The spanning headings with their widths, or nothing if there are none."""
    groups = [(name, len(list(span))) for name, span in groupby(column.group for column in columns)]
    return groups if any(name for name, _ in groups) else []


def grouped(value: Any) -> str:
    """With thousands separators and no exponent."""
    return f"{value:,}" if isinstance(value, int) else f"{value:,f}"


@dataclass(frozen=True)
class ReportTable:
    title: str
    columns: list[ReportColumn]
    notes: list[str]
    warnings: list[str]
    sections: Sequence[object] = field(default_factory=list)
    """A value for each row. A rule is drawn where it changes."""
    paper_notes: Sequence[str] = ()
    """Notes on the paper. Each table's file repeats them, and the page gives them once."""
    shown_rows: Sequence[int] | None = None
    """The rows that readers see, if not all of the CSV's."""

    @property
    def shown(self) -> list[ReportColumn]:
        return [column for column in self.columns if column.heading is not None]

    @property
    def all_notes(self) -> list[str]:
        return [*self.notes, *self.paper_notes]

    def groups(self) -> list[tuple[str, int]]:
        return spans(self.shown)

    def texts(self, column: ReportColumn) -> list[str]:
        values = column.values if self.shown_rows is None else [column.values[row] for row in self.shown_rows]
        return [NOTHING if value is None else column.show(value) for value in values]

    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*map(self.texts, self.shown), strict=True))

    def starts_section(self, row: int) -> bool:
        return 0 < row < len(self.sections) and self.sections[row] != self.sections[row - 1]
