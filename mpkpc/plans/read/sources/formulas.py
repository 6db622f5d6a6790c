"""What a formula's text tells: whether it sums up its own column, and whether its 0 was calculated.

No formula is evaluated. A script that writes a workbook stores 0 for each formula, as a placeholder.
"""

import re
from typing import Any

from mpkpc.plans.read.sources.sheet import Cell, Formula, Sheet, cell_at
from mpkpc.plans.read.table import Inputs, column_letters

_REFERENCE = r"(?<![\w!:])([A-Z]+\d+)(?::([A-Z]+\d+))?(?![\w(:!])"
_ONE_CALL = re.compile(r"(?:SUM|SUBTOTAL|AGGREGATE|AVERAGE|MAX|MIN|MEDIAN|COUNT|STDEV)[\w.]*\([^-+*/(]*\)")
# Such a formula is not 0 if all its cells are positive.
_PRODUCT_OR_SUM = re.compile(r"(?:(?:SUM|PRODUCT)\(|[A-Z]+\d+|[\d.]*[1-9]\d*|[*+:,)])++")
_MOST_CHECKED = 200


def inputs_of(formula: Formula, first_row: int) -> Inputs:
    text, (row, column) = formula
    if (letters := column_letters(column)) not in text and "SU" not in text:
        return Inputs()
    if not (references := re.findall(_REFERENCE, text)):  # SUM(B:B), or a sum of a named range
        return Inputs(are_several=bool(re.fullmatch(r"SU\w+\([^!@#]*[A-Za-z][^!@#]*", text)))
    own = [
        (start, end or start) for start, end in references if re.fullmatch(rf"({letters}\d+)+", start + end)
    ]
    own = [ends for ends in own if first_row <= cell_at(ends[1])[0] != row]
    rows = frozenset(1 + cell_at(cell)[0] for ends in own for cell in ends)
    is_summary = bool(rows and ":" in text and _ONE_CALL.fullmatch(text))
    summary = re.sub(rf"\b{letters}(?=\d)", "", text) if is_summary else ""
    return Inputs(rows, len(rows) > 1 or is_summary, summary)


def placeholders(sheet: Sheet, rows: list[list[Any]]) -> list[Cell]:
    """The formulas whose 0 or empty value was never calculated."""

    def values(first: Cell, last: Cell) -> list[Any]:
        return [value for row in rows[first[0] : last[0] + 1] for value in row[first[1] : last[1] + 1]]

    blank = [cell for cell in sheet.formulas if not any(values(cell, cell)) and cell not in sheet.faults]
    has_no_input = True
    for text, origin in (sheet.formulas[cell] for cell in blank[:_MOST_CHECKED]):
        ranges = [(cell_at(start), cell_at(end or start)) for start, end in re.findall(_REFERENCE, text)]
        inputs = [value for corners in ranges for value in values(*corners)]
        if _PRODUCT_OR_SUM.fullmatch(text) and origin in blank and inputs and all(map(_is_positive, inputs)):
            return blank
        has_no_input &= bool(ranges) and "!" not in text and not any(inputs)
    if has_no_input:
        return []
    # Two of three signs must agree. A program that converts a script's file may keep its zeros.
    signs = sheet.may_be_uncalculated + (len(blank) == len(sheet.formulas))
    has_only_zeros = {
        column: not any(map(_is_positive, values((0, column), (len(rows), column))))
        for column in {cell[1] for cell in blank if values(cell, cell) == [0]}
    }
    return [cell for cell in blank if signs + has_only_zeros.get(cell[1], 0) >= 2]


def _is_positive(value: Any) -> bool:
    return type(value) in (int, float) and value > 0
