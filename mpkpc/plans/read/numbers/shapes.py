"""A column of numbers by their shapes, and the decimal mark that the shapes imply.

A cell's shape is its text with 9 for every digit but a leading zero: `$1,250.50` is `$9,999.99`. A million
cells have a few dozen shapes, so each shape is studied in Python and the digits are converted in bulk.
"""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from mpkpc.model.instance import Integers
from mpkpc.plans.read.arrays import Mask, bytes_of, cells_from_bytes, distinct, integers_of, take
from mpkpc.plans.read.numbers.spelling import NOTHING, Number, is_ambiguous, readings
from mpkpc.plans.read.table import Table

_ZERO, _NINE = b"09"
_FULL_WIDTH_ZERO = 0xFF10
_CHOOSE = "choose with --decimal point or --decimal comma"


class Shapes:
    """The shapes of one column. Building them refuses the first cell that is no number under either mark."""

    def __init__(self, table: Table, role: str) -> None:
        self.role = role
        self.typed = table.columns[role].typed
        cells = table.columns[role].cells
        if (bytes_of(cells)[0] == chr(_FULL_WIDTH_ZERO).encode()[0]).any():
            for digit in range(10):
                cells = pc.replace_substring(cells, chr(_FULL_WIDTH_ZERO + digit), str(digit))

        data, offsets = bytes_of(cells)
        is_digit = data - _ZERO < 10  # lower bytes wrap round
        follows_digit = np.concatenate([[False], is_digit])
        follows_digit[offsets] = False
        is_masked = is_digit & ((data != _ZERO) | follows_digit[:-1])
        self.texts, self.codes = distinct(
            cells_from_bytes(np.maximum(data, is_masked * np.uint8(_NINE)), offsets)
        )
        self.readings: list[dict[str, Number]] = []
        """For each shape, its number under each decimal mark that fits it. No mark fits an empty cell."""
        for code, text in enumerate(self.texts):
            self.readings.append(readings(text))
            if not self.readings[-1] and text.lower() not in NOTHING:
                advice = "; if it means nothing, write 0" * (text in "-\u2013\u2014")
                table.refuse_any(self.codes == code, role, f"{{}} is not a number{advice}")
        digit_counts = np.array([len(re.findall("[0-9]", text)) for text in self.texts], np.int64)
        self._digits = cells_from_bytes(data[is_digit], np.append(0, digit_counts[self.codes].cumsum()))

    def where(self, by_shape: Sequence[bool]) -> Mask:
        return np.array(by_shape, bool)[self.codes]

    def digits(self, is_read: Mask) -> Integers:
        """The digits of those cells, read as one integer each, and 0 for the others."""
        digits = np.zeros(len(is_read), np.int64)
        digits[is_read] = integers_of(
            self._digits if is_read.all() else take(self._digits, np.flatnonzero(is_read))
        )
        return digits


def decimal_mark(table: Table, columns: Sequence[Shapes], given: str | None) -> str | None:
    """The table's one decimal mark: as given, or as its amounts show. None if nothing depends on it."""
    written = [shapes for shapes in columns if not shapes.typed]
    mark, reason = given, f"--decimal {given}"
    for shapes in written:
        for code, by_mark in enumerate(shapes.readings):
            if len(by_mark) != 1 or mark in by_mark:
                continue
            if mark:
                table.refuse_any(shapes.codes == code, shapes.role, f"{{}} is not a number with {reason}")
            (mark,) = by_mark
            index = int((shapes.codes == code).argmax())
            reason = (
                f"a decimal {mark}, which {table.cell(index, shapes.role)} on {table.row_name(index)} implies"
            )
    if mark:
        return mark

    for shapes in written:
        is_open = shapes.where([is_ambiguous(by_mark) for by_mark in shapes.readings])
        if is_open.any() and table.grid.header.delimiter == ",":
            # Where the comma is the decimal mark, spreadsheets separate cells with semicolons.
            remark = "{} is read with a decimal point, as in most CSV; if wrong, give --decimal comma"
            table.note_any(is_open, shapes.role, remark)
            return "point"
        table.refuse_any(is_open, shapes.role, f"{{}} may have three decimals or be in thousands; {_CHOOSE}")
    return None
