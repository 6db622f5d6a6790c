"""The grid of cells that every source becomes, and the table of its used columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mpkpc.model.errors import InputError
from mpkpc.model.instance import Integers
from mpkpc.plans.display import quoted
from mpkpc.plans.read.arrays import Mask, bytes_of, cells_from_bytes, matching, take

MAX_ROWS = 20_000_000
MOST_TYPED = 10_000  # rows, in a table that somebody made by hand
# Spaces of every width, and the invisible marks that come with pasted text.
BLANKS = " \t\n\r\v\f\u00a0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202a\u202c\u202f\u2060\u3000\ufeff"
# A cell at fault holds one of these texts, or an error as a spreadsheet shows it in any language.
NO_VALUE, TOO_LARGE = "#FORMULA-WITHOUT-VALUE", "#NUMBER-TOO-LARGE"
ERROR_VALUE = (
    r"#[¡¿]?[^\sa-z0-9!?][^\sa-z!?]+[!?]|#(?:N/[ABDI]|NV|Н/Д|GETTING_DATA)|(?:Err|Fehler) ?:[57]\d\d"  # noqa: RUF001
)


@dataclass(frozen=True)
class Header:
    """A row that may be the header. In text it can span lines, which count from 1."""

    names: list[str]
    first_line: int = 0
    last_line: int = 0
    delimiter: str = ""


@dataclass(frozen=True)
class Inputs:
    """What a formula takes from the other rows of its own column."""

    rows: frozenset[int] = frozenset()
    are_several: bool = False
    summary: str = ""
    """If the formula is one call such as SUM, its text without the column's letters."""


@dataclass(frozen=True)
class Column:
    header: str
    cells: pa.Array
    typed: bool = False
    """The cells were numbers before they were text, so their decimal mark is the point."""
    position: int = 0
    formulas: Mapping[int, Inputs] = field(default_factory=dict)  # by row
    _found: dict[str, Integers] = field(default_factory=dict, init=False, compare=False, repr=False)

    def rows_with(self, pattern: str) -> Integers:
        """The cells in which a rare pattern occurs. One search of all their text rules out most columns."""
        if pattern not in self._found:
            data, offsets = bytes_of(self.cells)
            occurs = matching(cells_from_bytes(data, offsets[[0, -1]]), pattern)
            self._found[pattern] = np.flatnonzero(matching(self.cells, pattern) if occurs.any() else occurs)
        return self._found[pattern]

    def trimmed(self) -> "Column":
        data = bytes_of(self.cells)[0].view(np.int8)  # in which every blank has a byte up to 32
        cells = pc.utf8_trim(self.cells, BLANKS) if data.min(initial=127) <= ord(" ") else self.cells
        return replace(self, header=self.header.strip(BLANKS), cells=cells)

    def text(self, index: int) -> str:
        return self.cells[int(index)].as_py()

    def is_empty(self) -> Mask:
        return np.diff(bytes_of(self.cells)[1]) == 0

    def take(self, indices: Integers) -> "Column":
        return replace(self, cells=take(self.cells, indices))


@dataclass
class Grid:
    source: str
    header: Header
    column: Callable[[int, bool], Column]
    """The cells of a column, given its position and whether they are amounts, which no merge repeats."""
    rows: Integers
    """For each row, its line in a text file or row in a sheet (from 1), or else its position (from 0)."""
    notes: list[str]
    """What was assumed or left out, for the user to see."""
    head: Sequence[Sequence[str]] = ()
    """The source's first rows, with whatever stands above the header."""
    hidden_rows: Sequence[int] = ()
    advice: Callable[[], str] = str
    """Where else in the source the capacities may be."""

    @property
    def unit(self) -> str:
        return "line" if self.header.delimiter else "row"

    @property
    def place(self) -> str:
        return self.source + f", {self.unit} {self.header.first_line}" * bool(self.header.first_line)


@dataclass(frozen=True)
class Table:
    """The columns that are used, by role. Without `period`, the table has one period.

    The source's first column is there as `first`, because it may label a row as a comment or a total.
    """

    grid: Grid
    columns: dict[str, Column]
    rows: Integers
    is_short: Mask
    """The rows that ended before the header did."""
    label_order: Sequence[str] = ()
    """The periods' labels in order, where their type has one."""
    had_totals: bool = False

    @property
    def source(self) -> str:
        return self.grid.source

    @property
    def notes(self) -> list[str]:
        return self.grid.notes

    def row_name(self, index: int) -> str:
        return f"{self.grid.unit} {self.rows[index]}"

    def is_empty(self, role: str) -> Mask:
        """Per row, whether its cell is empty. A column that the table lacks is empty throughout."""
        return self.columns[role].is_empty() if role in self.columns else np.ones(len(self.rows), bool)

    def other_column(self, position: int) -> Column:
        """Any column of the source, in the rows that the table has kept."""
        return self.grid.column(position, False).take(self.grid.rows.searchsorted(self.rows))

    def place(self, index: int, role: str) -> str:
        return f"{self.source}, {self.row_name(index)}, column {quoted(self.columns[role].header)}"

    def cell(self, index: int, role: str) -> str:
        return quoted(self.columns[role].text(index))

    def error(self, index: int, role: str, cause: str) -> InputError:
        return InputError(f"{self.place(index, role)}: {cause}")

    def note(self, index: int, role: str, remark: str) -> None:
        self.notes.append(f"{self.place(index, role)}: {remark}")

    def refuse_any(self, is_wrong: Mask, role: str, cause: str) -> None:
        """Raise for the first wrong row. `{}` in `cause` stands for its cell."""
        if is_wrong.any():
            index = int(is_wrong.argmax())
            raise self.error(index, role, cause.replace("{}", self.cell(index, role), 1) + _more(is_wrong))

    def note_any(self, is_noted: Mask, role: str, remark: str) -> None:
        """Make one note, of the first such row. `{}` in `remark` stands for its cell."""
        if is_noted.any():
            index = int(is_noted.argmax())
            self.note(index, role, remark.replace("{}", self.cell(index, role), 1) + _more(is_noted))

    def without(self, is_dropped: Mask) -> "Table":
        if len(is_dropped) and not is_dropped.any():
            return self
        if not len(kept := np.flatnonzero(~is_dropped)):
            raise InputError(f"{self.source} has no rows under its header")
        distinct = {id(column): column for column in self.columns.values()}  # one may have several roles
        taken = {key: column.take(kept) for key, column in distinct.items()}
        columns = {role: taken[id(column)] for role, column in self.columns.items()}
        return replace(self, columns=columns, rows=self.rows[kept], is_short=self.is_short[kept])


def column_letters(position: int) -> str:
    return (column_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def refuse_too_many_rows(source: str, count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"{source} has {count:,} rows: the limit is {MAX_ROWS:,}")


def _more(mask: Mask) -> str:
    others = int(mask.sum()) - 1
    return f" (and {others:,} more like it)" if others else ""
