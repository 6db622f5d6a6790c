"""What every format of workbook tells of a sheet besides its values, which calamine reads."""

import re
import zipfile
from dataclasses import dataclass, field
from typing import NamedTuple

from mpkpc.model.errors import InputError
from mpkpc.plans.read.table import column_letters

MAX_SHEET_CELLS = 50_000_000
MAX_PART_BYTES = 2 * 10**9
Cell = tuple[int, int]  # a row and a column, from 0


class Formula(NamedTuple):
    text: str
    """As a user would type it, without `=` and `$`. Empty where the file does not spell it out."""
    origin: Cell
    """The cell for which it is written. The copies of a formula that was filled in share their origin."""


@dataclass
class Sheet:
    source: str
    formulas: dict[Cell, Formula] = field(default_factory=dict)
    faults: dict[Cell, str] = field(default_factory=dict)
    """The text of each error value, and NO_VALUE for each formula without a value."""
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    may_be_uncalculated: bool = False
    """Nothing shows that a spreadsheet program saved the file."""
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        """Count a filled cell. Calamine stores all up to the last, so a stray one could fill the memory."""
        self.height = row + 1 if row >= self.height else self.height
        self.width = column + 1 if column >= self.width else self.width
        if self.height * self.width > MAX_SHEET_CELLS:
            raise InputError(
                f"{self.source} reaches column {column_letters(self.width - 1)} and row {self.height:,}, "
                f"beyond the limit of {MAX_SHEET_CELLS:,} cells; clear any stray cells, or save it as CSV"
            )


def cell_at(name: str) -> Cell:
    letters, digits = re.split(r"(?<=[A-Z])(?=\d)", name)
    column = sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1]))
    return int(digits) - 1, column - 1


def refuse_huge_sheets(source: str, sheets: list[Sheet]) -> None:
    """For the sheets that are in memory together."""
    if sum(sheet.height * sheet.width for sheet in sheets) > MAX_SHEET_CELLS:
        raise InputError(
            f"{source}: its sheets together pass the limit of {MAX_SHEET_CELLS:,} cells; clear any stray "
            "cells, or save the table as CSV"
        )


def refuse_huge_parts(source: str, archive: zipfile.ZipFile) -> None:
    """Real sheets shrink at most about 50 times when packed, so a small file is never slow to refuse."""
    for part in archive.infolist():
        if part.file_size > min(MAX_PART_BYTES, MAX_PART_BYTES // 20 + 100 * part.compress_size):
            raise InputError(
                f"{source} unpacks to {part.file_size:,} bytes, beyond the limit; save it as CSV"
            )
